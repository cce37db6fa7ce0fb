/** Delivers events to listeners at least once. An event is stored in the transaction of the change it reports. */
@NullMarked
package dev.partwise.hook.event;

import org.jspecify.annotations.NullMarked;
