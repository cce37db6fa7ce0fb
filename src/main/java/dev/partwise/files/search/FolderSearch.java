package dev.partwise.files.search;

import dev.partwise.files.catalog.PathSql;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.springframework.stereotype.Component;

/** Finds folders by their own names. */
@Component
public final class FolderSearch {
    private static final int BATCH = 250;

    private final Database db;
    private final Tree tree;

    private record Candidate(long id, String path) {}

    FolderSearch(Database db, Tree tree) {
        this.db = db;
        this.tree = tree;
    }

    /**
     * The newest folders whose path has all of the filter's words, and whose own name has one of them. There are none
     * if the filter asks for anything that only a file has.
     */
    public List<Item> find(String owner, FileFilter filter, int limit) {
        if (!filter.hasOnlyWords()) {
            return List.of();
        }
        List<String> patterns =
                filter.needles().stream().map(FolderSearch::containing).toList();
        String query =
                "select e.id, " + PathSql.ofEntry("e.id") + " from entries e where " + foldersOf(owner) + " and ("
                        + String.join(" or ", Collections.nCopies(patterns.size(), "folded like ? escape '!'"))
                        + ") and id < ? order by id desc limit " + BATCH;
        List<Item> found = new ArrayList<>();
        for (long before = Long.MAX_VALUE; found.size() < limit; ) {
            // A folder in the trash has no path.
            List<Candidate> batch = db.sql(query, patterns.toArray())
                    .param(before)
                    .query((row, n) -> new Candidate(row.getLong(1), Objects.toString(row.getString(2), "")))
                    .list();
            batch.stream()
                    .filter(candidate -> filter.hasWords(candidate.path()))
                    .limit(limit - found.size())
                    .forEach(candidate -> tree.byId(candidate.id()).ifPresent(found::add));
            if (batch.size() < BATCH) {
                break;
            }
            before = batch.get(BATCH - 1).id();
        }
        return found;
    }

    /** An SQL condition for the entries that are the owner's folders. */
    String foldersOf(String owner) {
        long top = tree.top(owner).entry().id();
        return "is_file = 0 and id > " + top + " and id < " + (top + (1L << PathSql.ID_BITS));
    }

    /** A pattern for like, with ! as its escape. */
    static String containing(String text) {
        return "%" + text.replaceAll("[!%_]", "!$0") + "%";
    }
}
