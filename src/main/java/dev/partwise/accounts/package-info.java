/** Authentication and access control: local mode, accounts, tokens, signing keys and quotas. */
@NullMarked
package dev.partwise.accounts;

import org.jspecify.annotations.NullMarked;
