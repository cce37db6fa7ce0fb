/** A request link's recipients: who has sent what, what is missing, and reminding them. */
@NullMarked
package dev.partwise.links.checklist;

import org.jspecify.annotations.NullMarked;
