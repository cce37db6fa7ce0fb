package dev.partwise;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** An area's tables are its own. Other areas call its classes, or build on the SQL that it publishes. */
class TableOwnershipTest {
    private static final Path SOURCE = Path.of("src/main/java/dev/partwise");

    private static final Map<String, String> TABLES_BY_AREA = Map.of(
            "platform",
            "account_locks pending_restore",
            "storage",
            "runs encryption_keys",
            "files",
            "uploads files blobs deleted_blobs damaged_blobs holds backups removals upload_fields"
                    + " file_trigrams search_progress trees entries trash trashed pending_events moved_entries activity activity_files",
            "upload",
            "resumables segments retries",
            "accounts",
            "accounts tokens failures signing_keys spent_states used_space spaces members account_groups",
            "links",
            "links claims shared_files moved_in arrivals recipients returned_documents link_history sender_numbers",
            "hook",
            "deliveries sent_mail",
            "protocol",
            "dav_locks dav_properties chunk_tests s3_objects s3_folders",
            "ui",
            "form_submissions",
            "ops",
            "migrated last_backup spare");

    private static final Map<String, Set<String>> EXEMPT = Map.of(
            // A released migration.
            "V9__IndexFields.java", Set.of("uploads", "upload_fields"),
            // The digests of the tables that migrate copies.
            "MigrationRecord.java", Set.of("tokens", "accounts", "files"),
            // It reads PostgreSQL's own column xmin as the database is opened, before any other area can write.
            "RestoreDetector.java", Set.of("runs"));

    /** Comments and characters are matched too, so that a quote in them begins no string. */
    private static final Pattern TOKEN =
            Pattern.compile("(?s)//[^\n]*|/\\*.*?\\*/|'(?:\\\\.|[^'\\\\])'|\"\"\".*?\"\"\"|\"(?:\\\\.|[^\"\\\\])*+\"");

    /** After a keyword, or at the start of a piece such as "files f" or "files where". */
    private static final Pattern TABLE = Pattern.compile(
            "\\b(?:from|join|into|update|table|truncate|analyze|vacuum full)\\s+(\\w+)|^\"(\\w+) (?:\\w\"|where\\b)");

    private static final Pattern CREATED = Pattern.compile("(?i)create (?:\\w+ )?table (?:if not exists )?(\\w+)");

    private final Map<String, String> owners = new HashMap<>();

    TableOwnershipTest() {
        TABLES_BY_AREA.forEach((area, tables) -> List.of(tables.split(" ")).forEach(table -> owners.put(table, area)));
    }

    @Test
    void everyTableHasAnOwner() throws IOException {
        Set<String> created = new HashSet<>();
        for (Path file : files(Path.of("src/main"), ".sql", ".java")) {
            CREATED.matcher(Files.readString(file)).results().forEach(table -> created.add(table.group(1)));
        }

        created.removeAll(List.of("departed", "versions"));
        assertThat(owners.keySet()).as("all but the dropped tables").hasSameElementsAs(created);
    }

    @Test
    void noAreaWritesSqlOnTheTablesOfAnother() throws IOException {
        List<String> foreign = new ArrayList<>();
        Set<String> own = new HashSet<>();
        for (Path file : files(SOURCE, ".java")) {
            String area = SOURCE.relativize(file).getName(0).toString();
            Set<String> exempt = EXEMPT.getOrDefault(file.getFileName().toString(), Set.of());
            for (String table : tablesIn(Files.readString(file))) {
                if (area.equals(owners.get(table))) {
                    own.add(table);
                } else if (!exempt.contains(table)) {
                    foreign.add(SOURCE.relativize(file) + " names " + table);
                }
            }
        }

        assertThat(foreign).isEmpty();
        assertThat(own)
                .as("the tables that the search finds in their owners' SQL")
                .hasSameElementsAs(owners.keySet());
    }

    private List<String> tablesIn(String source) {
        return TOKEN.matcher(source)
                .results()
                .filter(token -> token.group().startsWith("\""))
                .flatMap(string -> TABLE.matcher(string.group()).results())
                .map(name -> name.group(1) == null ? name.group(2) : name.group(1))
                .filter(owners::containsKey)
                .toList();
    }

    private static List<Path> files(Path root, String... endings) throws IOException {
        try (Stream<Path> all = Files.walk(root)) {
            return all.filter(file -> Stream.of(endings).anyMatch(file.toString()::endsWith))
                    .toList();
        }
    }
}
