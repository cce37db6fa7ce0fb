/** Runs request and response hooks, and holds the built-in ones. */
@NullMarked
package dev.partwise.hook.filter;

import org.jspecify.annotations.NullMarked;
