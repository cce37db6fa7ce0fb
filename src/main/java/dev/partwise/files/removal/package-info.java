/** Deleting, expiry, and clean-up after crashes. */
@NullMarked
package dev.partwise.files.removal;

import org.jspecify.annotations.NullMarked;
