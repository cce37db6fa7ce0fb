/** Limits on what an account or a link may store. */
@NullMarked
package dev.partwise.files.quota;

import org.jspecify.annotations.NullMarked;
