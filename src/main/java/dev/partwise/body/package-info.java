/** A request body in, fields and files out: multipart, JSON, urlencoded, raw. No storage. */
@NullMarked
package dev.partwise.body;

import org.jspecify.annotations.NullMarked;
