/** Decodes urlencoded and plain-text forms. */
@NullMarked
package dev.partwise.upload.body.form;

import org.jspecify.annotations.NullMarked;
