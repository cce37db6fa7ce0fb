/** What is stored: uploads, files and their contents; lists and search. */
@NullMarked
package dev.partwise.files.catalog;

import org.jspecify.annotations.NullMarked;
