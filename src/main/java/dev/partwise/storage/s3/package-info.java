/** Blobs as objects in an S3 bucket. */
@NullMarked
package dev.partwise.storage.s3;

import org.jspecify.annotations.NullMarked;
