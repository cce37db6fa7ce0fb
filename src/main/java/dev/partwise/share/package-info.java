/** Links for people without an account: share links give an upload, and request links take one. */
@NullMarked
package dev.partwise.share;

import org.jspecify.annotations.NullMarked;
