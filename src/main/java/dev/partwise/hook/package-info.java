/** The operator's ways into the service: request hooks, gates, events and mail. */
@NullMarked
package dev.partwise.hook;

import org.jspecify.annotations.NullMarked;
