/** What came through request links: the inbox, its exports, and the mail that tells of it. */
@NullMarked
package dev.partwise.links.inbox;

import org.jspecify.annotations.NullMarked;
