/** The one way in (receive, gate, commit), the catalog, search and the sweeper. */
@NullMarked
package dev.partwise.upload;

import org.jspecify.annotations.NullMarked;
