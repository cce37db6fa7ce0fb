/** Signatures of requests, chunks and forms. */
@NullMarked
package dev.partwise.protocol.s3api.auth;

import org.jspecify.annotations.NullMarked;
