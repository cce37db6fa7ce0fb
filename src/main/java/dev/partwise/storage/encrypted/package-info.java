/** Encrypts what goes to either store. */
@NullMarked
package dev.partwise.storage.encrypted;

import org.jspecify.annotations.NullMarked;
