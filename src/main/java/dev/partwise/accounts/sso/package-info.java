/** Single sign-on by OpenID Connect: asking the provider, who may enter, and their accounts. */
@NullMarked
package dev.partwise.accounts.sso;

import org.jspecify.annotations.NullMarked;
