/** Secrets that the server has to read back, and so encrypts instead of hashing. */
@NullMarked
package dev.partwise.accounts.secret;

import org.jspecify.annotations.NullMarked;
