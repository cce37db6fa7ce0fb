package dev.partwise.ops.command;

import dev.partwise.accounts.space.Quotas;
import dev.partwise.files.catalog.BlobReferences;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Listing;
import dev.partwise.files.tree.Placement;
import dev.partwise.files.tree.Tree;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.storage.blob.FoundBlob;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** Adds recovered files to the database, one batch per transaction. Quotas, gates and listeners do not apply. */
final class RecoveredFiles {
    /** These three folder names have spaces, so they cannot clash with an account's name. */
    static final String INCOMPLETE = "may be incomplete";

    static final String REFUSED = "may be incomplete or refused";
    static final String DAMAGED = "found damaged";

    private static final String FOLDER = "recovered";

    /** Limits the work that an interruption loses. */
    private static final int MOST_FILES = 500;

    private static final long MOST_BYTES = 1L << 30;
    private static final int ROOM_FOR_MARK = 100;
    private static final int SHORT_NAME = 255;

    private final Storage storage;
    private final Database db;
    private final Tree tree;
    private final Placement placement;
    private final UploadCatalog uploads;
    private final FileContents contents;
    private final BlobReferences references;
    private final Sender admin;
    private final Map<String, Pending> byHash = new LinkedHashMap<>();
    private final Set<String> paths = new HashSet<>();
    private final Map<String, Long> counts = new HashMap<>();
    private long bytes;
    private long repaired;

    /** {@code doubt} is the name of a folder above the path, or empty for an intact file. */
    record Facts(String doubt, String path, String type, String sha256, Instant createdAt) {}

    private record Pending(
            Upload upload, String key, @Nullable String lostKey) {}

    RecoveredFiles(Storage storage) {
        this.storage = storage;
        this.db = storage.db();
        FileCatalog files = new FileCatalog(db);
        Entries entries = new Entries(db);
        this.tree = new Tree(db, entries, new Listing(db), files);
        this.placement = new Placement(db, entries, files, new Events(List.of()));
        this.uploads = new UploadCatalog(db, files, JsonMapper.shared());
        this.contents = storage.contents();
        this.references = new BlobReferences(db);
        String url = Objects.toString(storage.settings().publicUrl(), "http://localhost");
        this.admin = Sender.direct(Caller.ADMIN, url.replaceFirst("/+$", ""));
    }

    /** Whether the database lists this content and its blob exists. */
    boolean isStored(String sha256, long size) throws IOException {
        String holder = contents.keyOf(sha256).orElse(null);
        return byHash.containsKey(sha256) || (holder != null && storage.blobs().size(holder) == size);
    }

    /**
     * Adds a content that is not {@linkplain #isStored stored}. It gets a file even if it repairs older files, since
     * those may have expired, and the next sweep would then delete the blob.
     */
    void add(FoundBlob blob, Facts facts) {
        String id = Ids.clustered();
        StoredFile file = new StoredFile(
                Ids.clustered(),
                id,
                null,
                freePath(facts),
                facts.type(),
                blob.size(),
                facts.sha256(),
                facts.createdAt(),
                null);
        String lostKey = contents.keyOf(facts.sha256()).orElse(null);
        byHash.put(
                facts.sha256(),
                new Pending(
                        new Upload(id, admin, facts.createdAt(), null, Map.of(), null, List.of(file), null),
                        blob.key(),
                        lostKey));
        counts.merge(facts.doubt(), 1L, Long::sum);
        repaired += lostKey == null ? 0 : 1;
        bytes += blob.size();
        if (byHash.size() >= MOST_FILES || bytes >= MOST_BYTES) {
            commit();
        }
    }

    /** A second file at one path would hide the first as an older version, so it gets part of its hash in its name. */
    private String freePath(Facts facts) {
        String folder = FilePaths.join(FOLDER, facts.doubt());
        String wanted = folder + "/" + facts.path();
        if (wanted.length() > FilePaths.MAX_LENGTH - ROOM_FOR_MARK) {
            wanted = folder + "/" + facts.path().substring(0, facts.path().indexOf('/') + 1)
                    + FilePaths.shorten(FilePaths.lastSegment(wanted), SHORT_NAME);
        }
        String name = FilePaths.lastSegment(wanted);
        int dot = wanted.length() - name.length() + FilePaths.extensionAt(name);
        String path = wanted;
        for (String mark = facts.sha256().substring(0, 8);
                !paths.add(path) || tree.findFile(Caller.ADMIN, path).isPresent();
                mark = Ids.random(8)) {
            path = wanted.substring(0, dot) + " (" + mark + ")" + wanted.substring(dot);
        }
        return path;
    }

    void commit() {
        if (byHash.isEmpty()) {
            return;
        }
        StoppedNodes.check(storage);
        db.write(Caller.ADMIN, () -> {
            byHash.forEach((sha256, pending) -> {
                if (pending.lostKey() != null) {
                    contents.replace(sha256, pending.lostKey(), pending.key());
                }
                uploads.insert(pending.upload(), 0);
                placement.place(pending.upload(), Actor.SYSTEM, true, placed -> {});
                references.retain(sha256, pending.upload().size(), pending.key(), holder -> {});
            });
            Quotas.addUsed(db, Caller.ADMIN, bytes);
            return true;
        });
        byHash.clear();
        paths.clear();
        bytes = 0;
    }

    void report() {
        System.out.printf("Listed %d files for admin under %s/.%n", counts.getOrDefault("", 0L), FOLDER);
        reportFolder(INCOMPLETE, "They may be whole files or pieces of unfinished uploads.");
        reportFolder(REFUSED, "Their uploads may never have been accepted.");
        reportFolder(DAMAGED, "They differ from what was uploaded.");
        if (repaired > 0) {
            System.out.printf("Found the missing bytes of %d listed contents again.%n", repaired);
        }
    }

    private void reportFolder(String folder, String why) {
        if (counts.containsKey(folder)) {
            System.out.printf("Listed %d more under %s/%s/. %s%n", counts.get(folder), FOLDER, folder, why);
        }
    }
}
