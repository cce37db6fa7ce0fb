/** What a request's body holds, and what the decoders of all formats share. No storage. */
@NullMarked
package dev.partwise.upload.body;

import org.jspecify.annotations.NullMarked;
