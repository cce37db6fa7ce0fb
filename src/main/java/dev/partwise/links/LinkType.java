package dev.partwise.links;

import jakarta.servlet.http.HttpServletRequest;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.web.servlet.HandlerMapping;

/**
 * One of the two kinds of row in the table of links, and how it is read.
 *
 * @param name as it is stored
 * @param select has one question mark, for the present time
 */
public record LinkType<T extends Link>(String name, String select, RowMapper<T> mapper) {
    public static final LinkType<Share> SHARE = new LinkType<>("SHARE", """
            select l.*, case
                when l.folder is not null then not exists (select 1 from entries where id = l.folder)
                when l.upload_id is not null then not exists (
                  select 1 from uploads u join files f on f.upload_seq = u.seq
                  where u.id = l.upload_id and (u.expires_at is null or u.expires_at > clock.now))
                else not exists (
                  select 1 from shared_files s join files f on f.id = s.file_id join uploads u on u.seq = f.upload_seq
                  where s.link_id = l.id and (u.expires_at is null or u.expires_at > clock.now)) end as orphaned,
              (select expires_at from uploads where id = l.upload_id) as upload_expires_at,
              (select string_agg(file_id, ',' order by place) from shared_files where link_id = l.id) as file_ids,
              case when l.folder is not null then (
                with recursive above (parent, path) as (
                  select parent, name from entries where id = l.folder
                  union all select e.parent, e.name || '/' || above.path from above join entries e on e.id = above.parent)
                select path from above order by length(path) desc limit 1) end as folder_path
            from links l, (select cast(? as bigint) as now) clock
            """, Share::read);

    public static final LinkType<FileRequest> REQUEST = new LinkType<>(
            "REQUEST", "select l.* from links l, (select cast(? as bigint) as now) clock", FileRequest::read);

    /** For a method that serves both .../shares and .../requests. */
    public static LinkType<?> ofRoute(HttpServletRequest request) {
        return String.valueOf(request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE))
                        .contains("/shares")
                ? SHARE
                : REQUEST;
    }
}
