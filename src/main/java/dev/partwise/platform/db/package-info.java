/** Database connections, transactions and paging. Each feature keeps its own SQL. */
@NullMarked
package dev.partwise.platform.db;

import org.jspecify.annotations.NullMarked;
