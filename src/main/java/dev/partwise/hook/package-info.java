/** Runs request and response hooks, and holds the built-in ones. */
@NullMarked
package dev.partwise.hook;

import org.jspecify.annotations.NullMarked;
