/** The inbox of uploads received through request links, and its exports. */
@NullMarked
package dev.partwise.links.inbox;

import org.jspecify.annotations.NullMarked;
