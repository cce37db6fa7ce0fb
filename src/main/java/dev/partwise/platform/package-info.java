/** General infrastructure: settings, errors, streams, HTTP and the database. It knows nothing of files. */
@NullMarked
package dev.partwise.platform;

import org.jspecify.annotations.NullMarked;
