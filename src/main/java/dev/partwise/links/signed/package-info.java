/** Signed URLs, which an application can create by itself, and the API for their keys. */
@NullMarked
package dev.partwise.links.signed;

import org.jspecify.annotations.NullMarked;
