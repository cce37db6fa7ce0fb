/** Decodes JSON bodies, whose files are base64. */
@NullMarked
package dev.partwise.upload.body.json;

import org.jspecify.annotations.NullMarked;
