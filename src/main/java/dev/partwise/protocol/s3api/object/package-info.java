/** Buckets, keys and objects on the folder tree. */
@NullMarked
package dev.partwise.protocol.s3api.object;

import org.jspecify.annotations.NullMarked;
