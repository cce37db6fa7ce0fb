/** The way into the decoders: picks the one that fits a request. */
@NullMarked
package dev.partwise.upload.body.reader;

import org.jspecify.annotations.NullMarked;
