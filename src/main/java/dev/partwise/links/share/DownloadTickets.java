package dev.partwise.links.share;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Share;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.ClientAddress;
import dev.partwise.platform.settings.Settings;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** The rows of counted downloads. Each has a URL of its own, at which it can be fetched and resumed. */
@Component
final class DownloadTickets {
    /** The parameter in which the page's forms send their token. */
    static final String PAGE_TOKEN = "page";

    /** Download managers ask the link itself for each further piece. */
    private static final Duration REJOINING = Duration.ofMinutes(10);

    /** Later, a click on the same page asks for a new download, if the link has one left. */
    private static final Duration SAME_CLICK = Duration.ofMinutes(1);

    /** More than any download manager leaves open. */
    private static final int MOST_RANGES = 200;

    private static final Logger log = LoggerFactory.getLogger(DownloadTickets.class);

    private final Database db;
    private final Links links;
    private final FileCatalog files;
    private final Duration resumeTime;

    /**
     * One counted download.
     *
     * @param fileId null for all that the link gives
     * @param lastFile for a folder's zip, the number of the owner's newest file when it was counted
     * @param joinable whether a request from the same IP address may still join it
     */
    record Claim(String token, @Nullable String fileId, Instant countedAt, long lastFile, boolean joinable) {}

    DownloadTickets(Database db, Links links, FileCatalog files, Settings settings) {
        this.db = db;
        this.links = links;
        this.files = files;
        this.resumeTime = settings.shares().resumeTime();
    }

    /** Counts one download if one is left and the request {@linkplain #earlier joins} none, and returns its token. */
    String claim(Share share, @Nullable String fileId, Asker asker) {
        String claim = Ids.next();
        long now = System.currentTimeMillis();
        return db.write(share.owner(), () -> {
            Share link = links.byId(LinkType.SHARE, share.id());
            Optional<String> earlier = earlier(link, asker);
            if (earlier.isPresent()) {
                db.sql("update claims set asked_at = ? where token = ?", now, earlier.get())
                        .update();
                return earlier.get();
            }
            link.checkActive();
            db.sql("update links set uses = uses + 1 where id = ?", share.id()).update();
            db.sql(
                            "delete from claims where token in (select token from claims where expires_at <= ?"
                                    + db.skipLocked() + ")",
                            now)
                    .update();
            db.sql(
                            """
    insert into claims (token, link_id, expires_at, address, page_token, asked_at, counted_at, file_id, last_file)
    values (?, ?, ?, ?, ?, ?, ?, ?, ?)
    """,
                            claim,
                            share.id(),
                            now + resumeTime.toMillis(),
                            asker.address(),
                            asker.pageToken(),
                            now,
                            now,
                            fileId,
                            fileId == null && share.subject().folder() != null ? files.lastNumber(share.owner()) : null)
                    .update();
            return claim;
        });
    }

    /** Who asks for a download. Both hashes take in the link and the file. */
    record Asker(String address, @Nullable String pageToken, boolean wantsRange) {
        static Asker of(Share share, @Nullable String fileId, HttpServletRequest request) {
            UnaryOperator<String> hash = value -> DigestUtils.sha256Hex(share.id() + " " + fileId + " " + value);
            String token = request.getParameter(PAGE_TOKEN);
            return new Asker(
                    hash.apply(ClientAddress.of(request.getRemoteAddr())),
                    token == null || token.isEmpty() ? null : hash.apply(token),
                    request.getHeader("Range") != null);
        }
    }

    /** The download that a second click on one page joins, or a request for a range from the same IP address. */
    Optional<String> earlier(Share share, Asker asker) {
        long now = System.currentTimeMillis();
        long clickedAfter = share.isSpent() ? 0 : now - SAME_CLICK.toMillis();
        return latest(share, "page_token = ? and counted_at > ?", asker.pageToken(), clickedAfter)
                .or(() -> latest(
                        share,
                        "address = ? and asked_at > ?",
                        asker.wantsRange() ? asker.address() : null,
                        now - REJOINING.toMillis()));
    }

    private Optional<String> latest(Share share, String condition, @Nullable String hash, long after) {
        return hash == null
                ? Optional.empty()
                : db.sql(
                                "select token from claims where link_id = ? and expires_at > ? and " + condition
                                        + " order by expires_at desc limit 1",
                                share.id(),
                                System.currentTimeMillis(),
                                hash,
                                after)
                        .query((row, n) -> row.getString(1))
                        .optional();
    }

    /** Once all bytes have been sent, the IP address no longer leads to the download. */
    void noteSent(Share share, Claim claim, long start, long end, long size) {
        if (!claim.joinable()) {
            return;
        }
        try {
            db.write(share.owner(), () -> {
                SentRanges sent =
                        SentRanges.parse(db.sql("select coalesce(sent, '') from claims where token = ?", claim.token())
                                .query((row, n) -> row.getString(1))
                                .optional()
                                .orElse(""));
                sent.add(start, end);
                boolean over = sent.covers(size) || sent.endsByStart().size() > MOST_RANGES;
                db.sql(
                                "update claims set " + (over ? "address = null, " : "")
                                        + "sent = ? where token = ? and address is not null",
                                sent.text(),
                                claim.token())
                        .update();
                return over;
            });
        } catch (RuntimeException e) {
            log.warn("What a download has sent was not recorded: {}", e.toString());
        }
    }

    Optional<Claim> find(Share share, String claim) {
        return !Ids.isPlausible(claim)
                ? Optional.empty()
                : db.sql(
                                "select * from claims where token = ? and link_id = ? and expires_at > ?",
                                claim,
                                share.id(),
                                System.currentTimeMillis())
                        .query((row, n) -> new Claim(
                                claim,
                                row.getString("file_id"),
                                Rows.time(row, "counted_at"),
                                row.getLong("last_file"),
                                row.getString("address") != null))
                        .optional();
    }
}
