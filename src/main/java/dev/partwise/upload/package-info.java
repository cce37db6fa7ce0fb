/** Turns a request into a stored upload: body formats, staging, the commit and resumable uploads. */
@NullMarked
package dev.partwise.upload;

import org.jspecify.annotations.NullMarked;
