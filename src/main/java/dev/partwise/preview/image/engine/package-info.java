/** Decodes, scales and encodes pictures, with libvips or with Java alone. Only worker processes use it. */
@NullMarked
package dev.partwise.preview.image.engine;

import org.jspecify.annotations.NullMarked;
