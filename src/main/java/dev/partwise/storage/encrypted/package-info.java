/** Encryption for both the disk store and the S3 store. */
@NullMarked
package dev.partwise.storage.encrypted;

import org.jspecify.annotations.NullMarked;
