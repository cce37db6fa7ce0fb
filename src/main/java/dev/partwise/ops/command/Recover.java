package dev.partwise.ops.command;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.recovery.AccountNotes;
import dev.partwise.accounts.recovery.FormatOneNotes;
import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.ops.ExpiryExtension;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.HashingCopy;
import dev.partwise.platform.io.MeteredInput;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.storage.blob.BlobLabel;
import dev.partwise.storage.blob.FoundBlob;
import dev.partwise.storage.blob.FoundBlob.Status;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** Adds files for the blobs that the store has and the database does not list. It never changes a blob. */
final class Recover {
    /** Blob keys are not indexed, so each query scans a whole table. */
    private static final int ASKED_AT_ONCE = 5000;

    private static final Set<Status> IN_DOUBT = Set.of(Status.UNPROVEN, Status.UNSETTLED);

    private final Storage storage;
    private final boolean withUnsettled;
    private final AccountNotes accounts;
    private final FormatOneNotes formatOne;
    private final RecoveredFiles recovered;
    private final RecoveredNames names;

    /** The keys of storage format 1 that, according to a note, are not finished files. */
    private final Set<String> noFiles = new HashSet<>();

    private final Map<Status, Long> unknown = new EnumMap<>(Status.class);
    private long unknownBytes;

    /** The label comes from a note, for a blob that has none of its own. */
    private record Candidate(FoundBlob blob, @Nullable BlobLabel label) {}

    Recover(Storage storage, boolean withUnsettled) {
        this.storage = storage;
        this.withUnsettled = withUnsettled;
        this.accounts = storage.accountNotes();
        this.formatOne = new FormatOneNotes(storage.db(), storage.blobs(), accounts);
        this.names = new RecoveredNames(storage.blobs(), accounts);
        this.recovered = new RecoveredFiles(storage);
    }

    int run() throws IOException {
        accounts.addMissing();
        formatOne.write();
        if (accounts.hadAccounts()) {
            requireLogin();
        }
        formatOne.read((key, label) -> {
            if (label == null) {
                noFiles.add(key);
            }
        });
        System.err.println("Looking for blobs that are not in the database");
        List<String> damage = new ArrayList<>();
        walk(damage::add, blob -> true, this::count);
        Progress progress = new Progress("Hashed", "blobs", unknownBytes);
        damage.forEach(what -> progress.fault("damaged", what));
        IOConsumer<Candidate> take = candidate -> take(candidate, progress);
        // Proven files come first, so that a doubtful blob with equal content is not chosen instead.
        if (unknown.containsKey(Status.FILE)) {
            walk(reported -> {}, blob -> blob.status() == Status.FILE, take);
        }
        if (IN_DOUBT.stream().anyMatch(unknown::containsKey)) {
            takeNoted(take);
            // These are counted again, since a note may have proven some of them.
            unknown.remove(Status.UNSETTLED);
            IOConsumer<Candidate> doubted = candidate -> {
                if (isWanted(candidate.blob())) {
                    take.accept(candidate);
                } else {
                    count(candidate);
                }
            };
            walk(reported -> {}, blob -> IN_DOUBT.contains(blob.status()), doubted);
        }
        storage.db().write(() -> ExpiryExtension.grant(storage.db())).ifPresent(System.out::println);
        report();
        return progress.finish();
    }

    private void requireLogin() {
        new Accounts(storage.db(), accounts)
                .addAdmin(requireNonNullElse(storage.settings().admin().password(), ""));
    }

    private boolean isWanted(FoundBlob blob) {
        return blob.status() != Status.PIECE && (withUnsettled || blob.status() != Status.UNSETTLED);
    }

    private void count(Candidate candidate) {
        unknown.merge(candidate.blob().status(), 1L, Long::sum);
        unknownBytes +=
                isWanted(candidate.blob()) ? Math.max(0, candidate.blob().size()) : 0;
    }

    /** Calls the step for each blob that passes the test and is not in the database. */
    private void walk(Consumer<String> damage, Predicate<FoundBlob> test, IOConsumer<Candidate> step)
            throws IOException {
        Map<String, Candidate> batch = new LinkedHashMap<>();
        try (Stream<FoundBlob> blobs = storage.blobs().walk(damage)) {
            // An iterator would buffer all that a flatMap yields.
            blobs.filter(test).forEach(blob -> Uncheck.run(() -> offer(batch, new Candidate(blob, null), step)));
        }
        takeUnknown(batch, step);
    }

    private void takeNoted(IOConsumer<Candidate> take) throws IOException {
        IOConsumer<Candidate> sized = noted -> {
            FoundBlob blob = noted.blob();
            long size = storage.blobs().size(blob.key());
            // A blob that is gone was deleted after the note was written.
            if (size >= 0) {
                take.accept(
                        new Candidate(new FoundBlob(blob.key(), size, Status.FILE, blob.writtenAt()), noted.label()));
            }
        };
        Map<String, Candidate> batch = new LinkedHashMap<>();
        formatOne.read((key, label) -> {
            if (label != null) {
                offer(batch, new Candidate(new FoundBlob(key, -1, Status.FILE, label.createdAt()), label), sized);
            }
        });
        takeUnknown(batch, sized);
    }

    private void offer(Map<String, Candidate> batch, Candidate candidate, IOConsumer<Candidate> step)
            throws IOException {
        batch.putIfAbsent(candidate.blob().key(), candidate);
        if (batch.size() == ASKED_AT_ONCE) {
            takeUnknown(batch, step);
        }
    }

    private void takeUnknown(Map<String, Candidate> batch, IOConsumer<Candidate> step) throws IOException {
        batch.keySet().removeIf(noFiles::contains);
        if (!batch.isEmpty()) {
            List<String> keys = List.copyOf(batch.keySet());
            storage.catalog().known(keys).forEach(batch::remove);
            storage.segments().listed(keys).forEach(batch::remove);
        }
        for (Candidate candidate : batch.values()) {
            step.accept(candidate);
        }
        batch.clear();
        recovered.commit();
    }

    private void take(Candidate candidate, Progress progress) throws IOException {
        FoundBlob blob = candidate.blob();
        BlobLabel label = candidate.label() != null ? candidate.label() : names.labelOf(blob);
        String place = names.pathOf(blob, label);
        String what = "the blob " + blob.key() + ", " + Problem.quote(place, FilePaths.MAX_LENGTH);
        if (blob.size() < 0) {
            progress.done("missing", what);
            return;
        }
        MessageDigest digest = DigestUtils.getSha256Digest();
        byte[] head;
        try (InputStream in = new MeteredInput(storage.blobs().open(blob.key(), 0, blob.size()), progress.counter())) {
            head = in.readNBytes(ContentTypes.HEAD);
            digest.update(head);
            HashingCopy.copy(in, OutputStream.nullOutputStream(), digest, new byte[16 * 1024]);
        } catch (IOException e) {
            progress.done("unreadable (" + e.getMessage() + ")", what);
            return;
        }
        String sha256 = HexFormat.of().formatHex(digest.digest());
        boolean damaged = blob.status() == Status.FILE
                && !label.sha256().isEmpty()
                && !label.sha256().equals(sha256);
        progress.done(damaged ? "damaged" : null, what);
        String doubt = switch (blob.status()) {
            case FILE -> damaged ? RecoveredFiles.DAMAGED : "";
            case UNSETTLED -> RecoveredFiles.REFUSED;
            default -> RecoveredFiles.INCOMPLETE;
        };
        if (recovered.isStored(sha256, blob.size())) {
            return;
        }
        if (blob.status() == Status.UNPROVEN && FoundBlob.isOfFormatOne(blob.key())) {
            // No database listed this blob, so it may date from a time when there were accounts.
            requireLogin();
        }
        String type = ContentTypes.of(head, place);
        String path = label.path().isEmpty() ? place + ContentTypes.extension(type) : place;
        recovered.add(blob, new RecoveredFiles.Facts(doubt, path, type, sha256, label.createdAt()));
    }

    private void report() {
        recovered.report();
        if (unknown.containsKey(Status.PIECE)) {
            System.out.printf("Left out %d pieces of unfinished uploads.%n", unknown.get(Status.PIECE));
        }
        if (unknown.containsKey(Status.UNSETTLED)) {
            System.out.printf(
                    "Left out %d blobs that were still arriving, or not yet marked as accepted, when the server stopped."
                            + " To list them too, run recover --unsettled before the next start.%n",
                    unknown.get(Status.UNSETTLED));
        }
    }
}
