/** Who may do what: local mode, accounts, tokens, quotas, and the refusal of other sites' requests. */
@NullMarked
package dev.partwise.access;

import org.jspecify.annotations.NullMarked;
