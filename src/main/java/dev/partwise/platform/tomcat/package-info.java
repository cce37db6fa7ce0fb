/** Tomcat's set-up, and the limits on connections, threads and memory. */
@NullMarked
package dev.partwise.platform.tomcat;

import org.jspecify.annotations.NullMarked;
