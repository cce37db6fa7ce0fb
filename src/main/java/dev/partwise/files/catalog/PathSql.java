package dev.partwise.files.catalog;

/**
 * Subqueries that read a path from the folder tree. No row stores one, so a folder of any size moves by one update.
 *
 * <p>An account's top folder has no row. Its id has {@link #ID_BITS} zeros, and the account's entries count up from it.
 */
public final class PathSql {
    public static final int ID_BITS = 40;

    /** For files f that are outside the trash. */
    public static final String FILE = "coalesce(f.last_path, " + ofEntry("f.entry") + ", f.sent_path)";

    /** For any files f. One in the trash has the path from which it was deleted. */
    public static final String ANY_FILE = "coalesce(f.last_path, (" + climb("f.entry")
            + "select coalesce((select folder from trash where seq = -above.parent), '') || path from above where not "
            + hasRow("parent") + "), f.sent_path)";

    private PathSql() {}

    /** The path of the entry whose id is given as an SQL expression. Null if it is gone or in the trash. */
    public static String ofEntry(String id) {
        return "(" + climb(id) + "select path from above where parent > 0 and not " + hasRow("parent") + ")";
    }

    private static String hasRow(String id) {
        return "(%1$s > 0 and (%1$s & %2$s) <> 0)".formatted(id, (1L << ID_BITS) - 1);
    }

    /** It has subqueries in place of a join, for which PostgreSQL might read the whole table once for each file. */
    private static String climb(String id) {
        return """
                with recursive above (parent, path) as (
                  select parent, name from entries where id = %s
                  union all select (select parent from entries where id = above.parent),
                    (select name from entries where id = above.parent) || '/' || path from above where %s)
                """.formatted(id, hasRow("above.parent"));
    }
}
