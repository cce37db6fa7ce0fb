/** The catalog's connection, its transactions and its paging. Each feature keeps its own SQL. */
@NullMarked
package dev.partwise.platform.db;

import org.jspecify.annotations.NullMarked;
