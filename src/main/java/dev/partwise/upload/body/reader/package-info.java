/** Chooses the decoder for a request, and reads the parameters of requests without files. */
@NullMarked
package dev.partwise.upload.body.reader;

import org.jspecify.annotations.NullMarked;
