/** Which query parameters a list of the API takes. */
@NullMarked
package dev.partwise.http.query;

import org.jspecify.annotations.NullMarked;
