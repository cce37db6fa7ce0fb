/** The keys with which S3 clients sign their requests. */
@NullMarked
package dev.partwise.accounts.s3key;

import org.jspecify.annotations.NullMarked;
