/** Thumbnails and resized pictures of images, PDFs and videos: their routes, their cache and their worker processes. */
@NullMarked
package dev.partwise.preview.image;

import org.jspecify.annotations.NullMarked;
