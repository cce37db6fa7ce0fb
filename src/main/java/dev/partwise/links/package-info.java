/** Links for people without an account, as their owner makes and lists them. */
@NullMarked
package dev.partwise.links;

import org.jspecify.annotations.NullMarked;
