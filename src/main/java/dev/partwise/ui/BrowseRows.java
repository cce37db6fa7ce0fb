package dev.partwise.ui;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.folder.Neighbours;
import dev.partwise.files.search.FileFilter;
import dev.partwise.files.search.FileSearch;
import dev.partwise.files.search.FolderSearch;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Names;
import dev.partwise.files.tree.Order;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Paging;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads the list of a {@link BrowseLocation}: a page of it, the part around a file, or a file's neighbours. */
@Component
final class BrowseRows {
    private static final int FOLDER_PAGE = 100;
    private static final int SEARCH_PAGE = 48;
    private static final int MOST_FOLDERS = 48;
    private static final int MOST_COUNTED = 1000;

    /** How many rows are shown above a file that the list returns to. */
    private static final int MOST_ABOVE = 200;

    private final Tree tree;
    private final Listing listing;
    private final FileCatalog files;
    private final FileSearch search;
    private final FolderSearch folderSearch;
    private final Neighbours neighbours;

    /**
     * A part of a list.
     *
     * @param next the cursor of the part after it
     * @param start its own cursor, or null if it is the first
     * @param moreFolders whether a search found more folders than are shown
     */
    public record Part(
            List<Row> items,
            @Nullable String next,
            @Nullable String start,
            boolean moreFolders) {
        public boolean later() {
            return start != null;
        }
    }

    BrowseRows(
            Tree tree,
            Listing listing,
            FileCatalog files,
            FileSearch search,
            FolderSearch folderSearch,
            Neighbours neighbours) {
        this.tree = tree;
        this.listing = listing;
        this.files = files;
        this.search = search;
        this.folderSearch = folderSearch;
        this.neighbours = neighbours;
    }

    /** If the file is given and still in the folder, the part is the one around it. */
    Part inFolder(Item folder, Order order, @Nullable String cursor, @Nullable StoredFile around) {
        List<Item> above = Optional.ofNullable(around)
                .flatMap(tree::of)
                .filter(item -> item.entry().parent() == folder.entry().id())
                .map(item -> listing.before(folder, order, item, MOST_ABOVE + 1))
                .orElse(List.of());
        String from = above.size() > MOST_ABOVE ? Listing.cursorAfter(above.get(MOST_ABOVE), order) : cursor;
        Paging.Page<Item> page = listing.page(folder, order, above.size() + FOLDER_PAGE, from);
        Set<Long> withVersions = listing.withVersions(page.items());
        return new Part(
                withExpiries(page.map(item -> Row.of(item, withVersions)).items()), page.next(), from, false);
    }

    /** The first part begins with the folders that match. */
    Part found(String owner, FileFilter filter, @Nullable String cursor, @Nullable StoredFile around) {
        List<StoredFile> above = around == null ? List.of() : beside(owner, filter, around, true, MOST_ABOVE + 1);
        long before = above.size() > MOST_ABOVE
                ? files.numberOf(above.get(MOST_ABOVE)).orElse(Long.MAX_VALUE)
                : Paging.of(null, cursor).before();
        boolean later = before != Long.MAX_VALUE;
        List<Item> folders = later ? List.of() : folderSearch.find(owner, filter, MOST_FOLDERS + 1);
        Paging.Page<StoredFile> page = search.find(owner, filter, new Paging(above.size() + SEARCH_PAGE, before));
        List<Row> rows = new ArrayList<>();
        folders.stream()
                .limit(MOST_FOLDERS)
                .sorted(Comparator.comparing(folder -> Names.sortKey(folder.path())))
                .forEach(folder -> rows.add(Row.of(folder, Set.of())));
        rows.addAll(withExpiries(rowsOf(page.items())));
        return new Part(
                rows, page.next(), later ? HexFormat.of().toHexDigits(before) : null, folders.size() > MOST_FOLDERS);
    }

    /** A file that is deleted between the search and the lookup of its current version is left out. */
    private List<Row> rowsOf(List<StoredFile> found) {
        Map<StoredFile, Item> current = new LinkedHashMap<>();
        found.forEach(file -> tree.of(file).ifPresent(item -> current.put(file, item)));
        Set<Long> withVersions = listing.withVersions(List.copyOf(current.values()));
        return current.entrySet().stream()
                .map(pair ->
                        pair.getKey().id().equals(pair.getValue().shownFile().id())
                                ? Row.of(pair.getValue(), withVersions)
                                : Row.ofOlder(pair.getKey()))
                .toList();
    }

    private List<Row> withExpiries(List<Row> rows) {
        Map<String, Instant> expiries = files.expiries(
                rows.stream().map(Row::file).filter(Objects::nonNull).toList());
        return rows.stream().map(row -> row.withExpiry(expiries)).toList();
    }

    /**
     * The file that the list has after or before this one, or null at its end.
     *
     * @param current the file's current version, which stands for it in a folder
     */
    @Nullable
    StoredFile neighbour(String owner, BrowseLocation list, StoredFile file, Item current, boolean next) {
        if (list.isSearch()) {
            return beside(owner, SearchForm.filter(list.search()), file, !next, 1).stream()
                    .findFirst()
                    .orElse(null);
        }
        Order order = next ? list.order() : list.order().reversed();
        return tree.findFolder(owner, list.folder())
                .flatMap(folder -> neighbours.after(owner, folder, order, current))
                .map(Item::shownFile)
                .orElse(null);
    }

    /** Such as "150 of 214". Null in a search, and in a folder that is too large to count for each file. */
    @Nullable
    String position(String owner, BrowseLocation list, Item current) {
        Item folder =
                list.isSearch() ? null : tree.findFolder(owner, list.folder()).orElse(null);
        int count = folder == null ? 0 : listing.countFiles(folder, MOST_COUNTED);
        if (folder == null
                || count == MOST_COUNTED
                || current.entry().parent() != folder.entry().id()) {
            return null;
        }
        return listing.filesAfter(folder, list.order().reversed(), current, count)
                        .size() + 1 + " of " + count;
    }

    private List<StoredFile> beside(String owner, FileFilter filter, StoredFile file, boolean newer, int limit) {
        return files.numberOf(file)
                .map(number -> search.beside(owner, filter, number, newer, limit))
                .orElse(List.of());
    }
}
