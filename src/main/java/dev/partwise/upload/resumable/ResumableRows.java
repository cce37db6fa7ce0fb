package dev.partwise.upload.resumable;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.quota.StorageLimits;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.TextSize;
import dev.partwise.upload.commit.SenderRules;
import dev.partwise.upload.commit.ShareOnUpload;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** The rows of resumable uploads. Each counts against its owner's quota until it is committed or removed. */
@Component
public final class ResumableRows {
    /** A query for the space of the resumable upload with an id. */
    public static final String OWNER = "select owner from resumables where id = ?";

    /** The bytes of text that are charged even for an empty row. */
    private static final int ROW_BYTES = 64;

    private final Database db;
    private final FileContents contents;
    private final StorageLimits storageLimits;
    private final SenderRules.Source senderRules;
    private final Duration lifetime;

    ResumableRows(
            Database db,
            FileContents contents,
            StorageLimits storageLimits,
            SenderRules.Source senderRules,
            Settings settings) {
        this.senderRules = senderRules;
        this.db = db;

        this.contents = contents;
        this.storageLimits = storageLimits;
        this.lifetime = settings.tus().lifetime();
    }

    long expiry() {
        return db.millis() + lifetime.toMillis();
    }

    public Resumable create(Caller caller, Resumable.Plan plan) {
        String id = plan.kind() == Resumable.Kind.FILEPOND ? Ids.clustered() : Ids.next();
        SenderRules rules = senderRules.of(caller);
        return db.write(caller.owner(), () -> insert(id, caller, plan, rules));
    }

    /** Runs in the caller's transaction. */
    public Resumable insert(String id, Caller caller, Resumable.Plan plan) {
        return insert(id, caller, plan, senderRules.of(caller));
    }

    private Resumable insert(String id, Caller caller, Resumable.Plan plan, SenderRules rules) {
        FileDescription description = plan.kind().describe(plan.metadata());
        ShareOnUpload.requestedDuration(caller, description.options());
        // A held file gets its answers at commit, and FilePond's were checked in the request that sent them.
        if (!plan.hold()) {
            rules.checkAnswers(description.fields());
            rules.checkDocuments(Collections.singleton(description.field()));
        } else {
            description.fields().forEach((name, values) -> rules.checkField(name, () -> values.get(0)));
        }
        if (plan.becomesUpload()) {
            rules.count(id);
        } else {
            rules.checkRate();
        }
        storageLimits.announce(caller.sender(), plan.kind().files(), requireNonNullElse(plan.length(), 0L));
        StorageLimits.TextCharge text = chargeText(caller.sender(), plan.metadata() + plan.protocolState());
        db.sql(
                        """
        insert into resumables (actor_type, actor_id, actor_name, actor_token,
                            id, owner, base_url, link_id, link_title, recipient_id, kind, metadata, terms, hold, length, expires_at,
            text_waived, text_charged, may_share, created_at)
                values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
        """,
                        caller.actor()
                                .columnsAnd(
                                        id,
                                        caller.owner(),
                                        caller.baseUrl(),
                                        caller.sender().linkId(),
                                        caller.sender().linkTitle(),
                                        caller.sender().recipientId(),
                                        plan.kind().name(),
                                        plan.metadata(),
                                        plan.protocolState(),
                                        plan.hold() ? 1 : 0,
                                        plan.length(),
                                        expiry(),
                                        text.waived(),
                                        text.charged(),
                                        caller.mayShare() ? 1 : 0,
                                        db.millis()))
                .update();
        return current(id);
    }

    private StorageLimits.TextCharge chargeText(Sender sender, String text) {
        return storageLimits.chargeText(sender, ROW_BYTES + TextSize.stored(sender.baseUrl() + text));
    }

    /** Updates the description of a widget's file and ends its hold. Runs in the caller's transaction. */
    public Resumable describe(Resumable file, FileDescription description) {
        String metadata = description.toJson();
        if (file.uploadId() != null || (!file.hold() && metadata.equals(file.metadata()))) {
            return file;
        }
        storageLimits.takeBack(file.sender(), file.text());
        StorageLimits.TextCharge text = chargeText(file.sender(), metadata);
        db.sql(
                        "update resumables set metadata = ?, hold = 0, text_waived = ?, text_charged = ? where id = ?",
                        metadata,
                        text.waived(),
                        text.charged(),
                        file.id())
                .update();
        return current(file.id());
    }

    /** An upload is visible only to the account, the request link or the recipient that began it. A joined part ends with its upload. */
    public Resumable get(Caller caller, String id, Resumable.Kind... kinds) {
        return find(caller, id, kinds).orElseThrow(() -> Resumable.missing(id));
    }

    /** Like {@link #get}. */
    public Optional<Resumable> find(Caller caller, String id, Resumable.Kind... kinds) {
        return find(id).filter(found -> List.of(kinds).contains(found.kind())
                && found.sender().owner().equals(caller.owner())
                && caller.actorId().equals(found.actor().id())
                && Objects.equals(caller.sender().recipientId(), found.sender().recipientId())
                && found.expiresAt().isAfter(db.now())
                && (found.kind() != Resumable.Kind.PART
                        || found.uploadId() == null
                        || find(found.uploadId()).isPresent()));
    }

    public Resumable current(String id) {
        return find(id).orElseThrow(() -> Resumable.missing(id));
    }

    public Optional<Resumable> find(String id) {
        return Ids.isPlausible(id)
                ? db.sql("select * from resumables where id = ?", id)
                        .query((row, n) -> Resumable.of(row))
                        .optional()
                : Optional.empty();
    }

    /** Returns the uploads that are complete but not committed yet. */
    List<Resumable> dueForCommit() {
        return db.sql("""
                select * from resumables
                where upload_id is null and hold = 0 and received = length limit 1000
                """).query((row, n) -> Resumable.of(row)).list();
    }

    /** Marks it as part of an upload, and releases its quota and segments. Runs in the caller's transaction. */
    public void consume(Resumable resumable, String uploadId) {
        release(resumable);
        db.sql(
                        "update resumables set upload_id = ?, expires_at = ?, committed_at = ? where id = ?",
                        uploadId,
                        expiry(),
                        db.millis(),
                        resumable.id())
                .update();
    }

    public void remove(String id) {
        find(id).ifPresent(found -> remove(found.sender().owner(), List.of(id), Long.MAX_VALUE));
    }

    /** In the transaction that removes a space: leaves its uploads to the next sweep, as they no longer count against a quota. */
    public void expireAllOf(String space) {
        db.sql("update resumables set expires_at = 0 where owner = ?", space).update();
    }

    void removeExpired() {
        long now = db.millis();
        Map<String, List<String>> due;
        do {
            due = db.sql("select owner, id from resumables where expires_at <= ? limit 200", now)
                    .query(Rows::grouped);
            due.forEach((owner, ids) -> remove(owner, ids, now));
        } while (!due.isEmpty());
    }

    private void remove(String owner, List<String> ids, long expiredBy) {
        db.write(owner, () -> {
            List<Resumable> toRemove = db.sql("select * from resumables where id in (:ids) and expires_at <= :time")
                    .param("ids", ids)
                    .param("time", expiredBy)
                    .query((row, n) -> Resumable.of(row))
                    .list();
            for (Resumable resumable : toRemove) {
                if (resumable.uploadId() == null && resumable.sender().link() != null) {
                    senderRules.uncount(resumable.id());
                }
                release(resumable);
                db.sql("delete from resumables where id = ?", resumable.id()).update();
            }
            return toRemove;
        });
    }

    private void release(Resumable resumable) {
        if (resumable.uploadId() == null) {
            storageLimits.charge(resumable.sender(), -resumable.charged());
            storageLimits.takeBack(resumable.sender(), resumable.text());
            contents.discard("select blob_key from segments where resumable = ?", resumable.id());
            db.sql("delete from segments where resumable = ?", resumable.id()).update();
        }
    }
}
