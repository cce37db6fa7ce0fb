/** The pages on which links are created, edited and shown as QR codes. */
@NullMarked
package dev.partwise.links.page;

import org.jspecify.annotations.NullMarked;
