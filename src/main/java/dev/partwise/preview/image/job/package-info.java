/** What the server and its picture workers exchange. */
@NullMarked
package dev.partwise.preview.image.job;

import org.jspecify.annotations.NullMarked;
