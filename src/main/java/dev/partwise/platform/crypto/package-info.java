/** The encryption keys and Tink's ciphers. This package does not depend on storage. */
@NullMarked
package dev.partwise.platform.crypto;

import org.jspecify.annotations.NullMarked;
