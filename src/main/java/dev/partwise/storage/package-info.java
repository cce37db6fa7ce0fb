/** Bytes by key: on disk, in packs or in S3, with encryption, heartbeats and clean-up. */
@NullMarked
package dev.partwise.storage;

import org.jspecify.annotations.NullMarked;
