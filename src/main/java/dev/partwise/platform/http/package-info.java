/** The caller, the public URL, CORS, rate limits and error responses. */
@NullMarked
package dev.partwise.platform.http;

import org.jspecify.annotations.NullMarked;
