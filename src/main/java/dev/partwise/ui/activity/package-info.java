/** The pages that say who did what. */
@NullMarked
package dev.partwise.ui.activity;

import org.jspecify.annotations.NullMarked;
