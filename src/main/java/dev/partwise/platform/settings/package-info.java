/** The typed settings, and refusals to start. */
@NullMarked
package dev.partwise.platform.settings;

import org.jspecify.annotations.NullMarked;
