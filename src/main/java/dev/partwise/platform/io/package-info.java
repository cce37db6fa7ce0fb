/** Streams, buffers and threads for moving bytes. It knows no format. */
@NullMarked
package dev.partwise.platform.io;

import org.jspecify.annotations.NullMarked;
