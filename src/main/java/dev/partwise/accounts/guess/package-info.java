/** Limits on the rate of wrong passwords. */
@NullMarked
package dev.partwise.accounts.guess;

import org.jspecify.annotations.NullMarked;
