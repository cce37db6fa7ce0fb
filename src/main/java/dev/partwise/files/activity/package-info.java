/** The record of who did what: writing it, batching downloads, reading it, and letting it expire. */
@NullMarked
package dev.partwise.files.activity;

import org.jspecify.annotations.NullMarked;
