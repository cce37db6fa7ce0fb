package dev.partwise.files.tree;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How a folder's list is sorted. Folders come first, and have no size. */
public record Order(By by, boolean descending) {
    public static final Order BY_NAME = new Order(By.NAME, false);

    public enum By {
        NAME,
        SIZE,
        DATE
    }

    /** Reads the parameters sort and order. */
    public static Order of(@Nullable String sort, @Nullable String order) {
        return new Order(
                By.valueOf(choice("sort", sort, "name", "size", "date").toUpperCase(Locale.ROOT)),
                choice("order", order, "asc", "desc").equals("desc"));
    }

    private static String choice(String name, @Nullable String value, String... allowed) {
        if (value == null || value.isEmpty()) {
            return allowed[0];
        }
        if (!List.of(allowed).contains(value)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    name + " is " + Problem.quote(value) + ", but can only be " + String.join(", ", allowed) + ".");
        }
        return value;
    }

    public Order reversed() {
        return new Order(by, !descending);
    }

    /** The column to sort by before the name, if any. */
    @Nullable
    String column(boolean files) {
        return by == By.DATE
                ? (files ? "coalesce(f.modified_at, u.created_at)" : "e.created_at")
                : by == By.SIZE && files ? "f.size" : null;
    }

    /** The item's value in that column. */
    long value(Item item) {
        return by == By.SIZE && !item.isFolder()
                ? item.shownFile().size()
                : item.modifiedAt().toEpochMilli();
    }
}
