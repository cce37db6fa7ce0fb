package dev.partwise.hook.mail;

import dev.partwise.hook.event.DeliveryBatches;
import dev.partwise.links.recipient.Letter;
import dev.partwise.links.recipient.LinkMail;
import dev.partwise.platform.settings.Settings;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.lang3.ObjectUtils;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Keeps letters as deliveries until they are sent. */
@Component
final class LetterQueue implements LinkMail {
    static final String LISTENER = "partwise-mail-recipients";
    private static final String TYPE_PREFIX = "mail.";
    private static final int BATCH = 500;

    private final DeliveryBatches deliveries;
    private final MailLog log;
    private final Duration delay;

    LetterQueue(DeliveryBatches deliveries, MailLog log, Settings settings) {
        this.deliveries = deliveries;
        this.log = log;
        this.delay = settings.mail().delay();
    }

    static String typeOf(Letter letter) {
        return letter.type().name().toLowerCase(Locale.ROOT);
    }

    static Letter parse(String json) {
        return JsonMapper.shared().readValue(json, Letter.class);
    }

    /** A notification may be to the account's own address, for which there is no limit. */
    private static DeliveryBatches.Target target(Letter letter) {
        return new DeliveryBatches.Target(
                LISTENER,
                TYPE_PREFIX + typeOf(letter),
                MailLog.addressee(letter.linkId(), letter.to()),
                letter.recipientId() == null ? null : letter.account());
    }

    @Override
    public void send(List<Letter> letters, Instant notBefore) {
        deliveries.addEach(
                letters.stream()
                        .map(letter ->
                                Map.entry(target(letter), JsonMapper.shared().writeValueAsString(letter)))
                        .toList(),
                notBefore);
    }

    @Override
    public void collect(Letter letter) {
        DeliveryBatches.Target target = target(letter);
        deliveries.add(
                target,
                target.addressee() + " " + letter.type() + " " + letter.recipientId(),
                delay,
                earlier -> JsonMapper.shared()
                        .writeValueAsString(earlier.map(LetterQueue::parse)
                                .map(letter::after)
                                .orElse(letter)));
    }

    @Override
    public Map<String, Status> statusOf(String link, Collection<String> addresses) {
        List<String> addressees = addresses.stream()
                .map(address -> MailLog.addressee(link, address))
                .distinct()
                .toList();
        Map<String, Status> found = new HashMap<>();
        for (int from = 0; from < addressees.size(); from += BATCH) {
            List<String> batch = addressees.subList(from, Math.min(addressees.size(), from + BATCH));
            // In this order, a mail that goes out meanwhile is found at least once.
            List<DeliveryBatches.Undelivered> undelivered = deliveries.undelivered(batch);
            found.putAll(log.latest(batch));
            undelivered.forEach(one -> found.merge(one.addressee(), status(one), LetterQueue::moreTelling));
        }
        Map<String, Status> byAddress = new HashMap<>();
        addresses.forEach(
                address -> byAddress.compute(address, (key, none) -> found.get(MailLog.addressee(link, address))));
        return byAddress;
    }

    private static Status status(DeliveryBatches.Undelivered mail) {
        return new Status(
                mail.type().startsWith(TYPE_PREFIX) ? mail.type().substring(TYPE_PREFIX.length()) : MailNotifier.TYPE,
                mail.failed() ? "refused" : "waiting",
                mail.reason(),
                mail.at());
    }

    /** A mail that waits, or else the later one. */
    private static Status moreTelling(Status one, Status other) {
        return ObjectUtils.compare(
                                one.state().equals("waiting") ? Instant.MAX : one.at(),
                                other.state().equals("waiting") ? Instant.MAX : other.at())
                        >= 0
                ? one
                : other;
    }
}
