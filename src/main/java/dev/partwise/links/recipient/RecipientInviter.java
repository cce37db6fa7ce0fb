package dev.partwise.links.recipient;

import dev.partwise.platform.db.Database;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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

    /**
     * Runs in a transaction. It skips those who have no address, and those who were invited before, unless that mail was
     * refused or dropped.
     */
    public void invite(String link, List<Recipient> recipients) {
        Map<String, LinkMail.Status> earlier = mail.statusOf(
                link,
                recipients.stream()
                        .filter(Recipient::invited)
                        .map(Recipient::email)
                        .filter(Objects::nonNull)
                        .toList());
        List<Recipient> reachable = recipients.stream()
                .filter(recipient -> recipient.email() != null)
                .filter(recipient -> {
                    LinkMail.Status status = earlier.get(recipient.email());
                    return !recipient.invited()
                            || status == null
                            || status.state().equals("refused");
                })
                .distinct()
                .toList();
        rows.markInvited(reachable);
        mail.send(
                reachable.stream()
                        .map(recipient -> Letter.to(recipient, Letter.Type.INVITATION, List.of()))
                        .toList(),
                db.now());
    }
}
