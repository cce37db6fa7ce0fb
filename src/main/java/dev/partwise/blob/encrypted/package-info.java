/** Encrypts what goes to either store. */
@NullMarked
package dev.partwise.blob.encrypted;

import org.jspecify.annotations.NullMarked;
