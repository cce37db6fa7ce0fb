/** The tus protocol. */
@NullMarked
package dev.partwise.protocol.tus;

import org.jspecify.annotations.NullMarked;
