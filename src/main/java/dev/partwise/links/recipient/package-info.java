/** The people who have a personal URL for a link, and the mail that is sent to them. */
@NullMarked
package dev.partwise.links.recipient;

import org.jspecify.annotations.NullMarked;
