/** Shared spaces, their members, and quotas. */
@NullMarked
package dev.partwise.accounts.space;

import org.jspecify.annotations.NullMarked;
