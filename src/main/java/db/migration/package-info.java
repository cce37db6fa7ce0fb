/** Migrations that need Java. Flyway finds them here, beside those in SQL. */
@NullMarked
package db.migration;

import org.jspecify.annotations.NullMarked;
