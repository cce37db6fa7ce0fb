package dev.partwise.ops.command;

import static java.util.Objects.requireNonNull;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.storage.cleanup.Runs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The record of the last migration, in the cluster's table "migrated": the source, and a digest of each table. */
final class MigrationRecord {
    /** Tables that change without any user's write, and that can be replaced without loss. */
    private static final Set<String> HOUSEKEEPING = Set.of(
            "activity",
            "activity_files",
            "deliveries",
            "form_submissions",
            "sent_mail",
            "sender_numbers",
            "failures",
            "spent_states",
            "arrivals",
            "retries",
            "claims",
            "moved_in",
            "pending_events",
            "chunk_tests",
            "dav_locks",
            "pending_restore");

    private static final String ADMIN = "the account admin";
    private static final String NO_ROWS = "0";
    private static final String SOURCE = "source";
    private static final String DIGEST = "digest of ";
    private static final String FAULTY = "faulty";

    private final Database source;
    private final Database target;

    /** The rows that are compared, by their name in the error message. */
    private final Map<String, String> watched = new TreeMap<>();

    MigrationRecord(Database source, Database target, List<String> tables) {
        this.source = source;
        this.target = target;
        tables.stream().filter(table -> !HOUSEKEEPING.contains(table)).forEach(table -> watched.put(table, table));
        // Neither a login nor the admin that a start creates counts as a change.
        watched.put("tokens", "(select id, name, scope from tokens where kind <> 'LOGIN') kept");
        watched.put("accounts", "accounts where id <> 'admin'");
        watched.put(ADMIN, "accounts where id = 'admin'");
        // Nor does the sweeper's measuring of older pictures.
        watched.put("files", "(select to_jsonb(f) - 'width' - 'height' from files f) kept");
    }

    /** Refuses unless the cluster is empty, or unchanged since a migration from an earlier state of this source. */
    void requireUnchanged() {
        Map<String, String> saved = new HashMap<>();
        target.sql("select kind, id from migrated where kind = ? or kind like ?", SOURCE, DIGEST + "%")
                .query(row -> {
                    saved.put(row.getString(1), row.getString(2));
                });
        List<String> changed = watched.keySet().stream()
                .filter(name -> {
                    String before = saved.getOrDefault(DIGEST + name, NO_ROWS);
                    return !(name.equals(ADMIN) && before.equals(NO_ROWS))
                            && !digest(name).equals(before);
                })
                .toList();
        String processId = saved.get(SOURCE);
        if (!changed.isEmpty()) {
            throw refusal((processId == null
                            ? "The cluster already has data"
                            : "The cluster's data has changed since the last migrate")
                    + " (in " + String.join(", ", changed) + ")");
        }
        if (processId != null && !Runs.exists(source, processId)) {
            throw refusal("The cluster was migrated from another data folder, or from a later state of this one");
        }
    }

    private static StartupException refusal(String cause) {
        return new StartupException(
                cause + ", which migrate would overwrite. Nothing was changed.",
                "Keep using the cluster as it is, or migrate to an empty database and an empty bucket or partwise.s3.prefix.");
    }

    /** Call it in the transaction that copied the rows. The process id identifies this source from now on. */
    void save(String sourceProcessId) {
        target.sql("delete from migrated where kind <> ?", FAULTY).update();
        add(SOURCE, sourceProcessId);
        watched.keySet().forEach(name -> add(DIGEST + name, digest(name)));
    }

    private String digest(String name) {
        return target.sql("select coalesce(sum(hashtextextended(t::text, 0)), 0)::text from (select * from "
                        + requireNonNull(watched.get(name)) + ") t")
                .query((row, n) -> row.getString(1))
                .single();
    }

    /** The hashes of the contents that were damaged or missing when they were copied. */
    Set<String> faulty() {
        return target.sql("select id from migrated where kind = ?", FAULTY)
                .query((row, n) -> row.getString(1))
                .set();
    }

    /** Call in a transaction. */
    void setFaulty(String sha256, boolean faulty) {
        if (faulty) {
            add(FAULTY, sha256);
        } else {
            target.sql("delete from migrated where kind = ? and id = ?", FAULTY, sha256)
                    .update();
        }
    }

    private void add(String kind, String id) {
        target.sql("insert into migrated (kind, id) values (?, ?) on conflict do nothing", kind, id)
                .update();
    }
}
