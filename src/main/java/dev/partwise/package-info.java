/** Starts the service. Each feature has a package of its own below this one. */
@NullMarked
package dev.partwise;

import org.jspecify.annotations.NullMarked;
