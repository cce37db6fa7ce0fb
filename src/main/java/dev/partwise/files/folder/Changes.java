package dev.partwise.files.folder;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Tells whether a file or a folder is still what a list showed, so that a move or a delete takes nothing unseen. */
@Component
public final class Changes {
    /** The request header that holds a {@link Mark}. */
    public static final String HEADER = "Partwise-Unchanged-Since";

    private final Database db;
    private final FileCatalog files;
    private final Tree tree;
    private final Subtrees subtrees;

    /**
     * A moment in a space.
     *
     * @param lastFile the sequence number of its newest file. Unlike times, these follow the order of the commits
     */
    public record Mark(long lastFile, long millis) {
        private static final Pattern FORM = Pattern.compile("(\\d{1,18})-(\\d{1,18})");

        public String text() {
            return lastFile + "-" + millis;
        }

        static Mark parse(String text) {
            Matcher parts = FORM.matcher(text);
            if (!parts.matches()) {
                throw ErrorCode.INVALID_REQUEST.problem(HEADER + " is " + Problem.quote(text)
                        + ". Pass the Partwise-As-Of of a folder's list unchanged.");
            }
            return new Mark(Long.parseLong(parts.group(1)), Long.parseLong(parts.group(2)));
        }
    }

    Changes(Database db, FileCatalog files, Tree tree, Subtrees subtrees) {
        this.db = db;
        this.files = files;
        this.tree = tree;
        this.subtrees = subtrees;
    }

    /** Take it before reading the list that it stands for. */
    public Mark mark(String owner) {
        return new Mark(files.lastNumber(owner), db.millis());
    }

    /** Whether anything in the space has been stored, moved, deleted or restored. */
    boolean anySince(String owner, Mark mark) {
        return files.lastNumber(owner) != mark.lastFile()
                || files.hasRemovalSince(owner, Instant.ofEpochMilli(mark.millis()));
    }

    /**
     * Returns the item, or refuses with 412 and says what has changed. What has left a folder is no reason to refuse. It
     * has to run in the transaction of the move or the delete.
     *
     * @param since the text of a mark, or null for no condition
     */
    public Item unchanged(Item item, @Nullable String since) {
        if (since == null) {
            return item;
        }
        Mark mark = Mark.parse(since);
        if (tree.lastMove(item) > mark.millis()) {
            throw changed("it has been moved, renamed or restored");
        }
        if (item.isFolder() && item.entry().createdAt().toEpochMilli() > mark.millis()) {
            throw changed("another folder has its name now");
        }
        Optional<String> arrival = subtrees.arrivalSince(item.entry(), mark.lastFile(), mark.millis());
        if (arrival.isPresent()) {
            throw changed(
                    item.isFolder()
                            ? Problem.quote(arrival.get()) + " has arrived in it"
                            : "a newer file has been stored under its name");
        }
        return item;
    }

    private static Problem changed(String how) {
        return Problem.of(412, "It has changed since it was listed: " + how + ".");
    }
}
