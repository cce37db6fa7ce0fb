/** Addresses that an application signs by itself, and the keys for them. */
@NullMarked
package dev.partwise.links.signed;

import org.jspecify.annotations.NullMarked;
