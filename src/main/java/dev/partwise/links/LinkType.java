package dev.partwise.links;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.PathSql;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.links.recipient.Recipient;
import jakarta.servlet.http.HttpServletRequest;
import java.util.function.BiFunction;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.web.servlet.HandlerMapping;

/**
 * One of the two kinds of row in the links table, with the query that reads it.
 *
 * @param name the value of the column kind
 * @param select has one parameter, the current time
 */
public record LinkType<T extends Link>(
        String name, String select, RowMapper<T> mapper, BiFunction<T, Recipient, T> through) {
    public static final LinkType<Share> SHARE = new LinkType<>(
            "SHARE",
            """
            select l.*, clock.now, case
                when l.folder is not null then %1$s is null
                when l.upload_id is not null then not exists (select 1 from %2$s live where live.upload_id = l.upload_id and live.owner || '' = l.owner)
                else not exists (select 1 from shared_files s join %2$s live on live.id = s.file_id where s.link_id = l.id and live.owner || '' = l.owner)
                end as orphaned,
              %3$s as upload_expires_at,
              (select string_agg(file_id, ',' order by place) from shared_files where link_id = l.id) as file_ids,
              case when l.folder is not null then %1$s end as folder_path
            from links l, (select cast(? as bigint) as now) clock
            """.formatted(
                            PathSql.ofEntry("l.folder"),
                            FileCatalog.liveAt("clock.now"),
                            UploadCatalog.expiryOf("l.upload_id")),
            Share::read,
            Share::through);

    public static final LinkType<FileRequest> REQUEST = new LinkType<>(
            "REQUEST",
            "select l.*, clock.now from links l, (select cast(? as bigint) as now) clock",
            FileRequest::read,
            FileRequest::through);

    /** For a method that serves both .../shares and .../requests. */
    public static LinkType<?> ofRoute(HttpServletRequest request) {
        return String.valueOf(request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE))
                        .contains("/shares")
                ? SHARE
                : REQUEST;
    }
}
