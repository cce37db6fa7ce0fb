/** The error codes, and how exceptions map to them. */
@NullMarked
package dev.partwise.platform.error;

import org.jspecify.annotations.NullMarked;
