/** Uploads through request links. */
@NullMarked
package dev.partwise.links.request;

import org.jspecify.annotations.NullMarked;
