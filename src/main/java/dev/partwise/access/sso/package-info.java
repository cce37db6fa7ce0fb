/** Single sign-on by OpenID Connect: asking the provider, who may enter, and their accounts. */
@NullMarked
package dev.partwise.access.sso;

import org.jspecify.annotations.NullMarked;
