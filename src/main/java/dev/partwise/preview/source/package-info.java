/** Decodes a stored file, and has what all readings share: paging, the scan cache and scheduling. */
@NullMarked
package dev.partwise.preview.source;

import org.jspecify.annotations.NullMarked;
