/** Single sign-on with OpenID Connect: the login flow, who is allowed in, and their accounts. */
@NullMarked
package dev.partwise.accounts.sso;

import org.jspecify.annotations.NullMarked;
