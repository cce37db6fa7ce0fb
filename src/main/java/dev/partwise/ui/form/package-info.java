/** What every form on the pages gets: it is handled once, keeps what was typed, and can ask before it acts. */
@NullMarked
package dev.partwise.ui.form;

import org.jspecify.annotations.NullMarked;
