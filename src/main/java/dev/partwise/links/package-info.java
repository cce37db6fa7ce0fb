/** Creates, stores and lists links for people without an account. */
@NullMarked
package dev.partwise.links;

import org.jspecify.annotations.NullMarked;
