/** The child process that decodes strangers' pictures, PDFs and videos. */
@NullMarked
package dev.partwise.preview.image.worker;

import org.jspecify.annotations.NullMarked;
