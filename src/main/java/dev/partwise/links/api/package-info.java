/** The JSON API for links and their recipients. */
@NullMarked
package dev.partwise.links.api;

import org.jspecify.annotations.NullMarked;
