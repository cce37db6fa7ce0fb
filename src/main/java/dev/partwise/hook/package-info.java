/** Extension points for operators: request and response hooks, gates, events and mail. */
@NullMarked
package dev.partwise.hook;

import org.jspecify.annotations.NullMarked;
