/** A request in, a commit out: body formats, staging and resumable uploads. */
@NullMarked
package dev.partwise.upload;

import org.jspecify.annotations.NullMarked;
