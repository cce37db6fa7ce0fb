/** Which query parameters a list of the API takes. */
@NullMarked
package dev.partwise.platform.http.query;

import org.jspecify.annotations.NullMarked;
