package dev.partwise.protocol.s3api.object;

import dev.partwise.accounts.UserPrincipal;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.folder.Overwrites;
import dev.partwise.files.folder.TypeRedetector;
import dev.partwise.files.removal.TrashPurger;
import dev.partwise.files.tree.NewFolders;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.reader.BodyReader;
import dev.partwise.upload.commit.CopyCommitter;
import dev.partwise.upload.commit.Staging;
import dev.partwise.upload.commit.StagingArea;
import dev.partwise.upload.commit.UploadCommitter;
import dev.partwise.upload.commit.WriteCondition;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Stores objects through the commit of all uploads. What an object replaces goes to the trash, as after a WebDAV save. */
@Component
public final class ObjectWriter {
    private final Database db;
    private final Buckets buckets;
    private final ObjectRows rows;
    private final StagingArea stagingArea;
    private final UploadCommitter committer;
    private final CopyCommitter copies;
    private final TypeRedetector types;
    private final Overwrites overwrites;
    private final NewFolders newFolders;
    private final Tree tree;
    private final TrashPurger purger;
    private final Limits limits;

    /** The bytes of a new object. */
    public interface Content {
        InputStream open() throws IOException;

        /** Or -1. */
        long length();

        /** Called once all has been read. It refuses the object by throwing. */
        ObjectInfo verify(long size, String sha256);

        default List<ObjectInfo.Part> parts() {
            return List.of();
        }

        /** The bytes of the quota that {@link #commit} frees. */
        default long charged() {
            return 0;
        }

        /** Runs in the commit of the upload with that id, before it is charged. */
        default void commit(String uploadId) {}
    }

    ObjectWriter(
            Database db,
            Buckets buckets,
            ObjectRows rows,
            StagingArea stagingArea,
            UploadCommitter committer,
            CopyCommitter copies,
            TypeRedetector types,
            Overwrites overwrites,
            NewFolders newFolders,
            Tree tree,
            TrashPurger purger,
            Settings settings) {
        this.db = db;
        this.buckets = buckets;
        this.rows = rows;
        this.stagingArea = stagingArea;
        this.committer = committer;
        this.copies = copies;
        this.types = types;
        this.overwrites = overwrites;
        this.newFolders = newFolders;
        this.tree = tree;
        this.purger = purger;
        this.limits = settings.limits();
    }

    /** The content of a request, with the headers to store. The last step may refuse its size. */
    public static Content content(Payload payload, Map<String, String> headers, LongConsumer checkSize) {
        return new Content() {
            @Override
            public InputStream open() {
                return payload.content();
            }

            @Override
            public long length() {
                return payload.length();
            }

            @Override
            public ObjectInfo verify(long size, String sha256) {
                checkSize.accept(size);
                HashingInput.Hashes hashes = payload.verify(size, sha256);
                return new ObjectInfo(hashes.etag(), headers, hashes.checksum());
            }
        };
    }

    /** Returns the object in the destination's place, and refuses if it may not be replaced. */
    public Optional<S3Object> check(Destination to) {
        Optional<S3Object> old = buckets.find(to.access().space(), to.bucket(), to.key());
        if (old.isEmpty()) {
            buckets.get(to.access().space(), to.bucket());
        }
        if (to.match() != null && old.isEmpty()) {
            throw S3Error.NoSuchKey.because(
                    "There is no key " + Problem.quote(to.key()) + " for If-Match to match. Nothing was stored.");
        }
        if (old.filter(object -> (to.match() != null && !object.info().matches(to.match()))
                        || (to.noneMatch() != null && object.info().matches(to.noneMatch())))
                .isPresent()) {
            throw S3Error.PreconditionFailed.because(
                    "The object does not meet If-Match or If-None-Match. Nothing was stored.");
        }
        if (old.filter(object ->
                        !object.item().isFolder() || !object.info().headers().isEmpty())
                .isPresent()) {
            to.access().require(UserPrincipal.ALL, "replace an object");
        }
        return old;
    }

    /** Returns once the object is on disk. */
    public ObjectInfo put(Destination to, Content content) throws IOException {
        Caller caller = to.access().caller();
        Optional<S3Object> old = check(to);
        if (ObjectKeys.isFolder(to.key())) {
            return putFolder(to, content);
        }
        long freed = old.filter(object -> !overwrites.isShared(caller.owner(), object.item()))
                .map(S3Object::size)
                .orElse(0L);
        String id = Ids.clustered();
        Replacement replacement;
        try (Staging staging = stagingArea.open(caller, freed + content.charged());
                InputStream in = content.open()) {
            Body body = BodyReader.readFile(in, content.length(), to.path(), limits, staging);
            BodyFile file = body.files().get(0);
            replacement = new Replacement(
                    to, content.verify(file.size(), file.sha256()), content.parts(), () -> content.commit(id));
            committer.store(staging, body, id, replacement);
        }
        replacement.settle();
        return replacement.info;
    }

    private ObjectInfo putFolder(Destination to, Content content) throws IOException {
        if (content.open().read() >= 0) {
            throw S3Error.InvalidArgument.because("The key " + Problem.quote(to.key())
                    + " ends in a slash, so it is a folder and cannot have content.");
        }
        ObjectInfo info = content.verify(0, DigestUtils.sha256Hex(""));
        String space = to.access().space();
        return db.write(space, () -> {
            check(to);
            newFolders.createBelowImplied(space, to.path());
            rows.putFolder(tree.folder(space, to.path()), info.headers());
            return info;
        });
    }

    /** Stores the bytes of a stored file under another key, without copying them. */
    public Instant copy(Destination to, StoredFile source, ObjectInfo info) throws IOException {
        Caller caller = to.access().caller();
        Consumer<Consumer<Upload>> record = copies.prepare(caller, List.of(types.at(source, to.path())), false);
        Replacement replacement = new Replacement(to, info, List.of(), () -> {});
        db.write(caller.owner(), () -> {
            replacement.check();
            replacement.makeRoom();
            record.accept(replacement::placed);
            return info;
        });
        replacement.settle();
        return replacement.storedAt;
    }

    private final class Replacement implements WriteCondition {
        private final Destination to;
        private final ObjectInfo info;
        private final List<ObjectInfo.Part> parts;
        private final Runnable first;
        private @Nullable S3Object old;
        private Consumer<StoredFile> saved = file -> {};
        private Instant storedAt = Instant.EPOCH;

        Replacement(Destination to, ObjectInfo info, List<ObjectInfo.Part> parts, Runnable first) {
            this.to = to;
            this.info = info;
            this.parts = parts;
            this.first = first;
        }

        @Override
        public void check() {
            first.run();
            old = ObjectWriter.this.check(to).orElse(null);
        }

        @Override
        public boolean keepsFolders() {
            return false;
        }

        @Override
        public void makeRoom() {
            saved = old == null ? file -> {} : overwrites.saveOver(to.access().caller(), old.item());
        }

        @Override
        public void placed(Upload upload) {
            storedAt = upload.createdAt();
            rows.insert(upload.files().get(0).id(), info, parts);
            saved.accept(upload.files().get(0));
        }

        void settle() {
            if (old != null) {
                purger.settle(to.access().space());
            }
        }
    }
}
