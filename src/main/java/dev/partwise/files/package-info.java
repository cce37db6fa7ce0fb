/** What is stored: uploads, files and folders, with search, quotas, deleting and downloads. */
@NullMarked
package dev.partwise.files;

import org.jspecify.annotations.NullMarked;
