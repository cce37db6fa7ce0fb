/** The decoded body of a request, and code that all decoders share. It does not depend on storage. */
@NullMarked
package dev.partwise.upload.body;

import org.jspecify.annotations.NullMarked;
