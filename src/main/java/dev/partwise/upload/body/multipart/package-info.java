/** Decodes multipart bodies. */
@NullMarked
package dev.partwise.upload.body.multipart;

import org.jspecify.annotations.NullMarked;
