package dev.partwise.ui;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.tree.Order;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Percent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;

/**
 * What /browse shows, and the URLs that lead on from there. The URLs lack the service's path prefix.
 *
 * @param search if it is not empty, its results are shown in place of the folder
 */
public record BrowseLocation(String folder, Order order, Map<String, String> search) {
    static final BrowseLocation TOP = new BrowseLocation("", Order.BY_NAME, Map.of());

    /**
     * A link that sorts the folder.
     *
     * @param order how the folder is sorted now, if it is by this column
     */
    public record Column(String key, String label, @Nullable String order, String description, String address) {}

    /** Refuses a sort order that does not exist. */
    static BrowseLocation of(Map<String, String> parameters) {
        Map<String, String> search = SearchForm.asked(parameters);
        return search.isEmpty()
                ? new BrowseLocation(
                        FilePaths.clean(parameters.getOrDefault("folder", "")),
                        Order.of(parameters.get("sort"), parameters.get("order")),
                        search)
                : new BrowseLocation("", Order.BY_NAME, search);
    }

    /**
     * The list that a file's page belongs to.
     *
     * @param list what {@link #list} returned. If it is missing or wrong, the list is the folder by name
     */
    static BrowseLocation ofFile(StoredFile file, @Nullable String list) {
        BrowseLocation location;
        try {
            Map<String, String> parameters = new HashMap<>();
            Percent.forEachPair(list, parameters::put);
            location = of(parameters);
            SearchForm.filter(location.search());
        } catch (Problem wrong) {
            location = TOP;
        }
        return location.isSearch() ? location : location.at(FilePaths.parentOf(file.path()));
    }

    /** The search or the sort order as one value, which a file's page carries in its parameter list. Null for the usual order. */
    public @Nullable String list() {
        String address = new BrowseLocation("", order, search).address();
        return address.contains("?") ? address.substring(address.indexOf('?') + 1) : null;
    }

    public boolean isSearch() {
        return !search.isEmpty();
    }

    public String title() {
        return isSearch() ? "Search results" : folder.isEmpty() ? "All files" : FilePaths.lastSegment(folder);
    }

    /** Another folder, sorted in the same way. */
    public BrowseLocation at(String path) {
        return new BrowseLocation(path, order, Map.of());
    }

    /** The breadcrumbs before this location, from the top. */
    public List<BrowseLocation> above() {
        return isSearch()
                ? List.of(TOP)
                : folder.isEmpty() ? List.of() : at(FilePaths.parentOf(folder)).trail();
    }

    /** The breadcrumbs including this folder. */
    private List<BrowseLocation> trail() {
        List<BrowseLocation> trail = new ArrayList<>();
        for (String path = folder; !path.isEmpty(); path = FilePaths.parentOf(path)) {
            trail.add(0, at(path));
        }
        trail.add(0, at(""));
        return trail;
    }

    public List<Column> columns() {
        return Stream.of(Order.By.values()).map(this::column).toList();
    }

    /** Size and date sort descending at first. Choosing the current column reverses the order. */
    private Column column(Order.By by) {
        boolean current = by == order.by();
        Order next = new Order(by, current ? !order.descending() : by != Order.By.NAME);
        String now = order.descending() ? "descending" : "ascending";
        return new Column(
                key(by),
                StringUtils.capitalize(key(by)),
                current ? (order.descending() ? "desc" : "asc") : null,
                current ? "Sorted by " + key(by) + ", " + now : "Sort by " + key(by),
                new BrowseLocation(folder, next, search).address());
    }

    public String address() {
        return with(Map.of());
    }

    public String from(String cursor) {
        return with(Map.of("cursor", cursor));
    }

    /** The part of the list that has this file, scrolled to it. */
    public String around(String fileId) {
        return with(Map.of("at", fileId)) + "#at";
    }

    public String shownAs(String view) {
        return with(Map.of("view", view));
    }

    /** The caller appends the upload's id to this URL. */
    public String afterUpload() {
        return with(Map.of("uploaded", ""));
    }

    public String open(Row row) {
        return row.file() == null ? at(row.path()).address() : view(row.file().id());
    }

    /** A file's page, from which Previous and Next go through this list. */
    public String view(String fileId) {
        return "/view/" + fileId + listParameter("?");
    }

    /** The parameter list after that separator, or nothing if it is not needed. */
    public String listParameter(String separator) {
        String list = list();
        return list == null ? "" : separator + "list=" + encode(list);
    }

    public String zip(String path) {
        return "/api/folders/" + encode(path) + "?format=zip";
    }

    private String with(Map<String, String> last) {
        Map<String, String> query = new LinkedHashMap<>(search);
        if (!folder.isEmpty()) {
            query.put("folder", folder);
        }
        if (!order.equals(Order.BY_NAME)) {
            query.put("sort", key(order.by()));
            query.put("order", order.descending() ? "desc" : "asc");
        }
        query.putAll(last);
        StringJoiner pairs = new StringJoiner("&", "?", "").setEmptyValue("");
        query.forEach((name, value) -> pairs.add(name + "=" + encode(value)));
        return "/browse" + pairs;
    }

    private static String key(Order.By by) {
        return by.name().toLowerCase(Locale.ROOT);
    }

    private static String encode(String path) {
        return UriUtils.encode(path, UTF_8).replace("%2F", "/");
    }
}
