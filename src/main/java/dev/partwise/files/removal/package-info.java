/** The one way out: deleting, expiry, and sweeping up after crashes. */
@NullMarked
package dev.partwise.files.removal;

import org.jspecify.annotations.NullMarked;
