/** The HTTP server's set-up, and what controllers know of their caller. */
@NullMarked
package dev.partwise.web;

import org.jspecify.annotations.NullMarked;
