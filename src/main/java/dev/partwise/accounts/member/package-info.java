/** Who has which role in a space, and in which space a request acts. */
@NullMarked
package dev.partwise.accounts.member;

import org.jspecify.annotations.NullMarked;
