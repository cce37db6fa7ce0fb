package dev.partwise.protocol.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.tree.Entry;
import dev.partwise.files.tree.EntryTransfer;
import dev.partwise.files.tree.Item;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Sizes;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

/**
 * Stores the properties that clients set on files and folders. Windows sets some on every file, so every entry may have
 * a small amount. Only a limited number of an account's entries may have more.
 */
@Component
final class DeadProperties {
    private static final int SMALL = 2 * 1024;
    private static final int MAX_SIZE = 32 * 1024;
    private static final int MAX_LARGE_ENTRIES = 1000;
    private static final TypeReference<Map<String, String>> BY_NAME = new TypeReference<>() {};

    private final Database db;
    private final JsonMapper json;

    /**
     * An entry's row.
     *
     * @param properties null if they are large, and have not been read
     */
    record Stored(
            @Nullable String properties,
            @Nullable String checksums,
            @Nullable String checksumsOf,
            @Nullable String spelling) {
        static final Stored NOTHING = new Stored("{}", null, null, null);

        /** Returns the client's checksums if the content is unchanged, and otherwise "". */
        String checksums(Item item) {
            return checksums != null
                            && !item.isFolder()
                            && item.shownFile().sha256().equals(checksumsOf)
                    ? checksums
                    : "";
        }

        /** The item's name as its client wrote it, unless it has been renamed since. */
        String name(Item item) {
            return spelling != null
                            && Normalizer.normalize(spelling, Normalizer.Form.NFC)
                                    .equals(item.name())
                    ? spelling
                    : item.name();
        }
    }

    DeadProperties(Database db, JsonMapper json) {
        this.db = db;
        this.json = json;
    }

    /** Loads the items' rows in one query, keyed by entry id. Most items have no row. */
    Map<Long, Stored> of(List<Item> items) {
        Map<Long, Stored> stored = new HashMap<>();
        if (!items.isEmpty()) {
            db.sql(
                            "select entry, checksums, checksums_of, spelling, case when large = 0 then properties end as small from dav_properties where entry in (:entries)")
                    .param(
                            "entries",
                            items.stream().map(item -> item.entry().id()).toList())
                    .query(row -> {
                        Memory.current().reserveAtMost(2L * SMALL);
                        stored.put(
                                row.getLong("entry"),
                                new Stored(
                                        row.getString("small"),
                                        row.getString("checksums"),
                                        row.getString("checksums_of"),
                                        row.getString("spelling")));
                    });
        }
        return stored;
    }

    Stored of(Item item) {
        return of(List.of(item)).getOrDefault(item.entry().id(), Stored.NOTHING);
    }

    /** Returns each property as a complete XML element. */
    Map<QName, String> properties(Entry entry, Stored stored) {
        String text = stored.properties();
        Map<QName, String> properties = new LinkedHashMap<>();
        (text == null ? read(entry) : json.readValue(text, BY_NAME)).forEach((key, markup) -> {
            // A namespace can contain a brace, but a local name cannot.
            int brace = key.lastIndexOf('}');
            properties.put(new QName(key.substring(1, brace), key.substring(brace + 1)), markup);
        });
        // Earlier releases stored some of these as dead properties.
        properties.keySet().removeAll(LiveProperties.NAMES);
        return properties;
    }

    private Map<String, String> read(Entry entry) {
        Memory.current().reserveAtMost((long) MAX_SIZE * Memory.COPIES);
        return json.readValue(
                db.sql("select properties from dav_properties where entry = ?", entry.id())
                        .query((row, n) -> row.getString(1))
                        .optional()
                        .orElse("{}"),
                BY_NAME);
    }

    /** Applies the changes in the caller's transaction, or returns the reason why they exceed a limit. */
    Optional<String> change(String owner, Entry entry, Map<QName, String> changes) {
        Map<String, String> properties = read(entry);
        changes.forEach(
                (name, markup) -> properties.put("{" + name.getNamespaceURI() + "}" + name.getLocalPart(), markup));
        properties.values().removeIf(String::isEmpty);
        String text = json.writeValueAsString(properties);
        int size = text.getBytes(UTF_8).length;
        if (size > MAX_SIZE) {
            return Optional.of("The properties of one file or folder can take up to " + Sizes.format(MAX_SIZE) + ".");
        }
        if (size > SMALL && large(owner).stream().filter(id -> id != entry.id()).count() >= MAX_LARGE_ENTRIES) {
            return Optional.of(tooManyLarge());
        }
        db.sql("""
                insert into dav_properties (entry, owner, properties, large) values (?, ?, ?, ?)
                on conflict (entry) do update set properties = excluded.properties, large = excluded.large
                """, entry.id(), owner, text, size > SMALL ? 1 : 0).update();
        return Optional.empty();
    }

    /** Copies the originals' rows, in the transaction that copies a tree. The keys are the originals' entry ids. */
    void copy(String owner, Map<Long, Entry> copies) {
        List<Long> large = large(owner);
        long more = large.stream().filter(copies::containsKey).count();
        if (more > 0 && large.size() + more > MAX_LARGE_ENTRIES) {
            throw ErrorCode.STORAGE_FULL.problem(tooManyLarge() + " Nothing was copied.");
        }
        List<@Nullable Object[]> rows = new ArrayList<>();
        copies.forEach((original, copy) -> rows.add(new Object[] {original, copy.id()}));
        db.updateRows(
                "delete from dav_properties where entry in (%s)",
                "?", Rows.of(copies.values().stream().map(Entry::id)));
        db.updateRows("""
                insert into dav_properties (entry, owner, properties, large, checksums, checksums_of, spelling)
                select v.column2, owner, properties, large, checksums, checksums_of, spelling
                from (values %s) v join dav_properties on entry = v.column1
                """, "(?, ?)", rows);
    }

    private List<Long> large(String owner) {
        return db.sql("select entry from dav_properties where owner = ? and large = 1", owner)
                .query((row, n) -> row.getLong(1))
                .list();
    }

    private static String tooManyLarge() {
        return "Up to " + MAX_LARGE_ENTRIES + " files and folders of an account can have more than "
                + Sizes.format(SMALL) + " of properties.";
    }

    @EventListener
    public void follow(EntryTransfer.Renumbered entries) {
        db.sql(
                        "update dav_properties set owner = ?, entry = (select new_id from %1$s where old_id = entry) where entry in (select old_id from %1$s)"
                                .formatted(entries.table()),
                        entries.space())
                .update();
    }
}
