/** Stages and commits uploads, and declares the interfaces through which other areas take part in the commit. */
@NullMarked
package dev.partwise.upload.commit;

import org.jspecify.annotations.NullMarked;
