/** Who may do what: local mode, accounts, tokens, quotas, and the refusal of other sites' requests. */
@NullMarked
package dev.partwise.accounts;

import org.jspecify.annotations.NullMarked;
