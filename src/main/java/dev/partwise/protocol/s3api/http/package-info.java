/** Requests, responses and errors as S3 writes them. */
@NullMarked
package dev.partwise.protocol.s3api.http;

import org.jspecify.annotations.NullMarked;
