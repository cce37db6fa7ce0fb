/** The typed settings, and their validation at startup. */
@NullMarked
package dev.partwise.platform.settings;

import org.jspecify.annotations.NullMarked;
