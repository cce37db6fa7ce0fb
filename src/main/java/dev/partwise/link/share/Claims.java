package dev.partwise.link.share;

import dev.partwise.db.Database;
import dev.partwise.db.Ids;
import dev.partwise.http.ClientAddress;
import dev.partwise.link.Link;
import dev.partwise.link.Links;
import dev.partwise.settings.Settings;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The rows of counted downloads. Each has an address of its own, at which it can be fetched and resumed. */
@Component
final class Claims {
    /** Download managers ask the link itself for each further piece. */
    private static final Duration REJOINING = Duration.ofMinutes(10);

    private final Database db;
    private final Links links;
    private final Duration resumeTime;

    /** The file's id is null for the whole upload. */
    record Claim(@Nullable String fileId) {}

    Claims(Database db, Links links, Settings settings) {
        this.db = db;
        this.links = links;
        this.resumeTime = settings.shares().resumeTime();
    }

    /** Counts one download if one is left, and returns its token. A request for a range rejoins its address's latest of the same thing. */
    String claim(Link share, @Nullable String fileId, HttpServletRequest request) {
        String claim = Ids.next();
        String address = address(share, fileId, request);
        boolean ranged = request.getHeader("Range") != null;
        long now = System.currentTimeMillis();
        return db.write(share.owner(), () -> {
            Optional<String> earlier = ranged ? latest(share, address) : Optional.empty();
            if (earlier.isPresent()) {
                db.queue("update claims set asked_at = ? where token = ?", now, earlier.get());
                return earlier.get();
            }
            links.lookUp(Link.Kind.SHARE, share.id()).check(Link::active);
            db.queue("update links set uses = uses + 1 where id = ?", share.id());
            db.queue(
                    "delete from claims where token in (select token from claims where expires_at <= ?"
                            + db.skipLocked() + ")",
                    now);
            db.queue(
                    "insert into claims (token, link_id, expires_at, address, asked_at, file_id) values (?, ?, ?, ?, ?, ?)",
                    claim,
                    share.id(),
                    now + resumeTime.toMillis(),
                    address,
                    now,
                    fileId);
            return claim;
        });
    }

    boolean wouldRejoin(Link share, @Nullable String fileId, HttpServletRequest request) {
        return request.getHeader("Range") != null
                && latest(share, address(share, fileId, request)).isPresent();
    }

    private Optional<String> latest(Link share, String address) {
        long now = System.currentTimeMillis();
        return db.sql("""
                select token from claims where link_id = ? and address = ? and asked_at > ? and expires_at > ?
                order by expires_at desc limit 1
                """, share.id(), address, now - REJOINING.toMillis(), now)
                .query((row, n) -> row.getString(1))
                .optional();
    }

    private static String address(Link share, @Nullable String fileId, HttpServletRequest request) {
        return DigestUtils.sha256Hex(
                share.id() + " " + ClientAddress.of(request.getRemoteAddr()) + (fileId == null ? "" : " " + fileId));
    }

    Optional<Claim> find(Link share, String claim) {
        return !Ids.isPlausible(claim)
                ? Optional.empty()
                : db.sql(
                                "select file_id from claims where token = ? and link_id = ? and expires_at > ?",
                                claim,
                                share.id(),
                                System.currentTimeMillis())
                        .query((row, n) -> new Claim(row.getString(1)))
                        .optional();
    }
}
