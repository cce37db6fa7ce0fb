/** The operations of the S3 API. */
@NullMarked
package dev.partwise.protocol.s3api.operation;

import org.jspecify.annotations.NullMarked;
