/** Delivers events to listeners, at least once, from rows that were written with the change they tell of. */
@NullMarked
package dev.partwise.hook.event;

import org.jspecify.annotations.NullMarked;
