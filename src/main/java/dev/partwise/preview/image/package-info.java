/** Thumbnails of images and PDFs, resized images, and their cache. */
@NullMarked
package dev.partwise.preview.image;

import org.jspecify.annotations.NullMarked;
