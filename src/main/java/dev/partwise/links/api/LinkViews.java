package dev.partwise.links.api;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.partwise.links.FileRequest;
import dev.partwise.links.Link;
import dev.partwise.links.Question;
import dev.partwise.links.Share;
import dev.partwise.links.checklist.Checklists;
import dev.partwise.links.checklist.RecipientProgress;
import dev.partwise.links.recipient.LinkMail;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Shows a link and its recipients as the API does, with what has become of their mail. */
@Component
public final class LinkViews {
    private final RecipientRows recipients;
    private final Checklists checklists;
    private final LinkMail mail;

    /** An address that the link notifies. */
    public record Notified(String email, LinkMail.@Nullable Status mail) {}

    /** The URL is null for a viewer. */
    public record ShareRecipient(
            String id,
            String name,
            String email,
            @Nullable String url,
            LinkMail.@Nullable Status mail,
            @Nullable Instant downloadedAt) {}

    /** A document that was sent back, and has not come again. */
    public record Returned(String document, String reason) {}

    /** The URL is null for a viewer. */
    public record RequestRecipient(
            String id,
            String name,
            @Nullable String email,
            @Nullable String url,
            String status,
            List<String> missing,
            List<Returned> returned,
            boolean late,
            String folder,
            LinkMail.@Nullable Status mail,
            boolean remindersStopped,
            @JsonIgnore RecipientProgress progress) {}

    LinkViews(RecipientRows recipients, Checklists checklists, LinkMail mail) {
        this.recipients = recipients;
        this.checklists = checklists;
        this.mail = mail;
    }

    /** One link by itself has more members than it has in a list. */
    public Map<String, @Nullable Object> whole(Link link, Caller caller) {
        Map<String, @Nullable Object> view = link.view(caller);
        view.put("notifications", notifications(link));
        if (link instanceof Share) {
            List<Recipient> all = recipients.of(link.id());
            Map<String, LinkMail.Status> mails = mails(link, all.stream());
            view.put(
                    "recipients",
                    all.stream()
                            .map(one -> new ShareRecipient(
                                    one.id(),
                                    one.name(),
                                    requireNonNull(one.email()),
                                    url(link, one, caller),
                                    mails.get(one.email()),
                                    one.downloadedAt()))
                            .toList());
        }
        return view;
    }

    public List<Notified> notifications(Link link) {
        Map<String, LinkMail.Status> mails = mail.statusOf(link.id(), link.notified());
        return link.notified().stream()
                .map(address -> new Notified(address, mails.get(address)))
                .toList();
    }

    public RequestRecipient of(FileRequest link, Recipient recipient, Caller caller) {
        return of(link, checklists.of(link, List.of(recipient)), caller).get(0);
    }

    public List<RequestRecipient> of(FileRequest link, List<RecipientProgress> people, Caller caller) {
        Map<String, LinkMail.Status> mails = mails(link, people.stream().map(RecipientProgress::recipient));
        return people.stream()
                .map(progress -> {
                    Recipient one = progress.recipient();
                    return new RequestRecipient(
                            one.id(),
                            one.name(),
                            one.email(),
                            url(link, one, caller),
                            progress.status(),
                            progress.missing().stream().map(Question::name).toList(),
                            progress.documents().stream()
                                    .flatMap(item -> Stream.ofNullable(item.reason())
                                            .map(reason ->
                                                    new Returned(item.document().name(), reason)))
                                    .toList(),
                            progress.late(),
                            one.folder(),
                            mails.get(one.email()),
                            one.reminded().stopped(),
                            progress);
                })
                .toList();
    }

    private Map<String, LinkMail.Status> mails(Link link, Stream<Recipient> people) {
        return mail.statusOf(
                link.id(), people.map(Recipient::email).filter(Objects::nonNull).toList());
    }

    private static @Nullable String url(Link link, Recipient recipient, Caller caller) {
        return caller.role() == Role.VIEWER
                ? null
                : caller.baseUrl() + link.through(recipient).path();
    }
}
