package dev.partwise.links.share;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Share;
import dev.partwise.links.recipient.Recipient;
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

/** Stores a ticket for each counted download. A ticket has its own URL, at which the download can be resumed. */
@Component
final class DownloadTickets {
    /** The parameter in which the page's forms send their token. */
    static final String PAGE_TOKEN = "page";

    /** Download managers request each further range from the link's URL instead of the ticket's. */
    private static final Duration REJOIN_WINDOW = Duration.ofMinutes(10);

    /** After this time, another click on the same page counts as a new download, if the link has one left. */
    private static final Duration SAME_CLICK_WINDOW = Duration.ofMinutes(1);

    /** More separate ranges than any download manager produces. */
    private static final int MAX_RANGES = 200;

    private static final Logger log = LoggerFactory.getLogger(DownloadTickets.class);

    private final Database db;
    private final Links links;
    private final FileCatalog files;
    private final Duration resumeTime;
    private final FirstDownloads firstDownloads;

    /**
     * One counted download.
     *
     * @param fileId null for everything that the link shares
     * @param lastFile for a folder's zip, the sequence number of the owner's newest file when the download was counted
     * @param joinable whether a request from the same IP address may still reuse this ticket
     */
    record Ticket(String token, @Nullable String fileId, Instant countedAt, long lastFile, boolean joinable) {}

    DownloadTickets(Database db, Links links, FileCatalog files, Settings settings, FirstDownloads firstDownloads) {
        this.firstDownloads = firstDownloads;
        this.db = db;
        this.links = links;
        this.files = files;
        this.resumeTime = settings.shares().resumeTime();
    }

    /** Returns the token of a {@linkplain #findJoinable joinable} ticket, or counts a download and issues a new one. */
    String issue(Share share, @Nullable String fileId, Requester requester) {
        String token = Ids.next();
        long now = db.millis();
        return db.write(share.owner(), () -> {
            Share link = links.byId(LinkType.SHARE, share.id());
            Optional<String> earlier = findJoinable(link, requester);
            if (earlier.isPresent()) {
                db.sql("update claims set asked_at = ? where token = ?", now, earlier.get())
                        .update();
                return earlier.get();
            }
            link.checkActive();
            db.sql("update links set uses = uses + 1 where id = ?", share.id()).update();
            firstDownloads.record(share);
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
                            token,
                            share.id(),
                            now + resumeTime.toMillis(),
                            requester.address(),
                            requester.pageToken(),
                            now,
                            now,
                            fileId,
                            fileId == null && share.subject().folder() != null ? files.lastNumber(share.owner()) : null)
                    .update();
            return token;
        });
    }

    /** Identifies who requests a download. Both values are hashes that include the link or its recipient, and the file. */
    record Requester(String address, @Nullable String pageToken, boolean wantsRange) {
        static Requester of(Share share, @Nullable String fileId, HttpServletRequest request) {
            Recipient recipient = share.recipient();
            UnaryOperator<String> hash = value -> DigestUtils.sha256Hex(
                    (recipient == null ? share.id() : recipient.id()) + " " + fileId + " " + value);
            String token = request.getParameter(PAGE_TOKEN);
            return new Requester(
                    hash.apply(ClientAddress.of(request.getRemoteAddr())),
                    token == null || token.isEmpty() ? null : hash.apply(token),
                    request.getHeader("Range") != null);
        }
    }

    /** Finds the ticket to reuse for a second click on one page, or a Range request from the same IP address. */
    Optional<String> findJoinable(Share share, Requester requester) {
        long now = db.millis();
        long clickedAfter = share.isSpent() ? 0 : now - SAME_CLICK_WINDOW.toMillis();
        return latest(share, "page_token = ? and counted_at > ?", requester.pageToken(), clickedAfter)
                .or(() -> latest(
                        share,
                        "address = ? and asked_at > ?",
                        requester.wantsRange() ? requester.address() : null,
                        now - REJOIN_WINDOW.toMillis()));
    }

    private Optional<String> latest(Share share, String condition, @Nullable String hash, long after) {
        return hash == null
                ? Optional.empty()
                : db.sql(
                                "select token from claims where link_id = ? and expires_at > ? and " + condition
                                        + " order by expires_at desc limit 1",
                                share.id(),
                                db.millis(),
                                hash,
                                after)
                        .query((row, n) -> row.getString(1))
                        .optional();
    }

    /** Records a sent range. Once all bytes have been sent, the IP address can no longer join the ticket. */
    void recordSent(Share share, Ticket ticket, long start, long end, long size) {
        if (!ticket.joinable()) {
            return;
        }
        try {
            db.write(share.owner(), () -> {
                SentRanges sent =
                        SentRanges.parse(db.sql("select coalesce(sent, '') from claims where token = ?", ticket.token())
                                .query((row, n) -> row.getString(1))
                                .optional()
                                .orElse(""));
                sent.add(start, end);
                boolean over = sent.covers(size) || sent.endsByStart().size() > MAX_RANGES;
                db.sql(
                                "update claims set " + (over ? "address = null, " : "")
                                        + "sent = ? where token = ? and address is not null",
                                sent.text(),
                                ticket.token())
                        .update();
                return over;
            });
        } catch (RuntimeException e) {
            log.warn("Could not record which bytes of a download were sent: {}", e.toString());
        }
    }

    Optional<Ticket> find(Share share, String token) {
        return !Ids.isPlausible(token)
                ? Optional.empty()
                : db.sql(
                                "select * from claims where token = ? and link_id = ? and expires_at > ?",
                                token,
                                share.id(),
                                db.millis())
                        .query((row, n) -> new Ticket(
                                token,
                                row.getString("file_id"),
                                Rows.time(row, "counted_at"),
                                row.getLong("last_file"),
                                row.getString("address") != null))
                        .optional();
    }
}
