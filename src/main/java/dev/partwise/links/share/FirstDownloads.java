package dev.partwise.links.share;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.links.Share;
import dev.partwise.links.recipient.Letter;
import dev.partwise.links.recipient.LinkMail;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.db.Database;
import java.util.List;
import org.springframework.stereotype.Component;

/** Records the first download of each of a share's recipients, and tells those whom the share notifies. */
@Component
final class FirstDownloads {
    private final Database db;
    private final RecipientRows recipients;
    private final LinkMail mail;

    FirstDownloads(Database db, RecipientRows recipients, LinkMail mail) {
        this.db = db;
        this.recipients = recipients;
        this.mail = mail;
    }

    /** Runs in the transaction that counts a download. All who use the common URL count as one person, named "". */
    void record(Share share) {
        Recipient recipient = share.recipient();
        boolean first = recipient != null
                ? recipients.markDownloaded(recipient)
                : !share.notified().isEmpty()
                        && db.sql(
                                                "update links set downloaded_at = ? where id = ? and downloaded_at is null",
                                                db.millis(),
                                                share.id())
                                        .update()
                                > 0;
        if (first) {
            String account = requireNonNullElse(share.access().createdBy(), share.owner());
            List<String> who = List.of(recipient == null ? "" : recipient.id());
            share.notified()
                    .forEach(
                            to -> mail.collect(new Letter(Letter.Type.DOWNLOADED, share.id(), to, account, null, who)));
        }
    }
}
