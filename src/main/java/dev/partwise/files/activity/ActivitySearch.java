package dev.partwise.files.activity;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.Times;
import dev.partwise.storage.cleanup.SweepEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Reads the activity record, and deletes what is older than partwise.activity.keep-for. */
@Component
public final class ActivitySearch {
    private static final int BATCH = 2000;

    /** The file itself, its other versions, the versions that it was saved over, and folders that it was deleted with. */
    private static final String HISTORY = """
             and seq in (
                select seq from activity where file_id = :file
                union all select a.seq from files f join files v on v.entry = f.entry join activity a on a.file_id = v.id
                    where f.id = :file and f.entry <> 0
                union all select seq from activity where entry = (select entry from files where id = :file)
                union all select activity from activity_files where file_seq = (select seq from files where id = :file))
            """;

    private final Database db;
    private final DownloadLog downloads;
    private final Duration keepFor;

    ActivitySearch(Database db, DownloadLog downloads, Settings settings) {
        this.db = db;
        this.downloads = downloads;
        this.keepFor = settings.activity().keepFor();
    }

    /**
     * Newest first.
     *
     * @param space or {@link ActivityLog#AUDIT}
     * @param filters file, link, type, actor, after and before. Others and empty ones are ignored
     */
    public Paging.Page<Activity> find(String space, Map<String, String> filters, Paging paging) {
        downloads.flush();
        Map<String, Object> values =
                new HashMap<>(Map.of("space", space, "cutoff", cutoff(), "cursor", paging.before()));
        StringBuilder conditions = new StringBuilder();
        filters.forEach(
                (name, value) -> conditions.append(value.isEmpty() ? "" : condition(space, name, value, values)));
        // The || '' makes the planner use the narrower index, not the one on space.
        String column = values.containsKey("file") || values.containsKey("link") ? "space || ''" : "space";
        // A download is written later than it happened, so the order is not that of seq.
        String past = paging.before() == Long.MAX_VALUE
                ? ""
                : " and (happened_at, seq) < ((select happened_at from activity where seq = :cursor), :cursor)";
        return paging.page(
                db.sql("select * from activity where " + column
                                + " = :space and happened_at > :cutoff" + past + conditions
                                + " order by happened_at desc, seq desc limit " + (paging.limit() + 1))
                        .params(values)
                        .query(Activity::read)
                        .list(),
                Activity::seq);
    }

    private static String condition(String space, String name, String value, Map<String, Object> values) {
        List<String> types = space.equals(ActivityLog.AUDIT) ? Activity.AUDIT_TYPES : Activity.TYPES;
        if (name.equals("type") && !types.contains(value)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "type is " + Problem.quote(value) + ", but can be " + String.join(", ", types) + ".");
        }
        String condition = switch (name) {
            case "file" -> HISTORY;
            case "link" -> " and link_id = :link";
            case "type" -> " and type = :type";
            case "actor" -> " and (lower(actor_name) = lower(:actor) or actor_id = :actor)";
            case "after" -> " and happened_at >= :after";
            case "before" -> " and happened_at < :before";
            default -> "";
        };
        if (!condition.isEmpty()) {
            // PostgreSQL refuses a NUL.
            values.put(name, name.matches("after|before") ? Times.millis(name, value) : value.replace('\0', '\1'));
        }
        return condition;
    }

    /** When the share was downloaded, newest first. All files of one download have the same time. */
    public List<Instant> downloadsOf(String shareId, int limit) {
        downloads.flush();
        return db.sql("""
                        select distinct happened_at from activity
                        where link_id = ? and happened_at > ? and type = 'file.downloaded' order by happened_at desc limit ?
                        """, shareId, cutoff(), limit)
                .query((row, n) -> Rows.time(row, "happened_at"))
                .list();
    }

    private long cutoff() {
        return db.millis() - keepFor.toMillis();
    }

    /** Rows are nearly in the order of their times, so only the first ones are looked at. */
    @EventListener(SweepEvent.class)
    public void removeExpired() {
        String due = "select seq from (select seq, happened_at from activity order by seq limit " + BATCH
                + ") oldest where happened_at <= ?";
        long cutoff = cutoff();
        while (db.exists(due + " limit 1", cutoff)) {
            db.write(() -> {
                Set<String> types = db.sql("delete from activity where seq in (" + due + ") returning type", cutoff)
                        .query((row, n) -> row.getString(1))
                        .set();
                if (types.stream().anyMatch(type -> type.matches("(folder|upload)\\.(deleted|restored)"))) {
                    db.sql(
                                    "delete from activity_files where not exists (select 1 from activity a where a.seq = activity_files.activity)")
                            .update();
                }
                return types;
            });
        }
    }
}
