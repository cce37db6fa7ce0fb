/** The S3 API: its server, and the routing of its requests. Where Partwise keeps its own bytes in S3 is storage.s3. */
@NullMarked
package dev.partwise.protocol.s3api;

import org.jspecify.annotations.NullMarked;
