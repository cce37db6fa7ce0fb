package dev.partwise.links.recipient;

import dev.partwise.platform.db.Database;
import java.util.List;
import org.springframework.stereotype.Component;

/** Mails recipients their personal URLs. */
@Component
public final class RecipientInviter {
    private final Database db;
    private final RecipientRows rows;
    private final LinkMail mail;

    RecipientInviter(Database db, RecipientRows rows, LinkMail mail) {
        this.db = db;
        this.rows = rows;
        this.mail = mail;
    }

    /** Runs in a transaction. It skips those who have no address. */
    public void invite(List<Recipient> recipients) {
        List<Recipient> reachable = recipients.stream()
                .filter(recipient -> recipient.email() != null)
                .toList();
        rows.markInvited(reachable);
        mail.send(
                reachable.stream()
                        .map(recipient -> Letter.to(recipient, Letter.Type.INVITATION, List.of()))
                        .toList(),
                db.now());
    }
}
