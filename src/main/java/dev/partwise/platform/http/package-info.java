/** Tomcat's set-up, the caller, public addresses, and how an error is shown. */
@NullMarked
package dev.partwise.platform.http;

import org.jspecify.annotations.NullMarked;
