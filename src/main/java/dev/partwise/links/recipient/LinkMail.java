package dev.partwise.links.recipient;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The mail of links. Letters are queued in the transaction of the change that causes them. */
public interface LinkMail {
    /**
     * What has become of the latest mail to an address.
     *
     * @param type invitation, reminder, receipt, returned, downloaded or notification
     * @param state waiting, sent or refused
     * @param reason why it waits or was refused
     */
    record Status(String type, String state, @Nullable String reason, Instant at) {}

    void send(List<Letter> letters, Instant notBefore);

    /** Holds the letter back for a moment, so that more of the same can join it. */
    void collect(Letter letter);

    /** By the address as it is given. One that has had no mail is left out. */
    Map<String, Status> statusOf(String link, Collection<String> addresses);
}
