/** The operator's keys, and Tink's ciphers under them. It knows no storage. */
@NullMarked
package dev.partwise.platform.crypto;

import org.jspecify.annotations.NullMarked;
