/** Streaming decoders for content and transfer encodings. */
@NullMarked
package dev.partwise.upload.body.codec;

import org.jspecify.annotations.NullMarked;
