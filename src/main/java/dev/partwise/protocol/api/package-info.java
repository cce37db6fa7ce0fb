/** The JSON API for uploads, files and folders. */
@NullMarked
package dev.partwise.protocol.api;

import org.jspecify.annotations.NullMarked;
