/** The typed settings, and refusals to start. */
@NullMarked
package dev.partwise.settings;

import org.jspecify.annotations.NullMarked;
