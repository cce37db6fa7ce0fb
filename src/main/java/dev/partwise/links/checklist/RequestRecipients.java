package dev.partwise.links.checklist;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.member.Memberships;
import dev.partwise.files.activity.Subject;
import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.recipient.Contact;
import dev.partwise.links.recipient.Letter;
import dev.partwise.links.recipient.LinkMail;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientInviter;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.settings.MailServer;
import dev.partwise.platform.text.CaseFolding;
import dev.partwise.upload.body.reader.Params;
import dev.partwise.upload.resumable.UnfinishedUploads;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;

/** Adds, corrects and removes the recipients of a request link, and sends their documents back. */
@Component
public final class RequestRecipients {
    private static final int MAX_REASON_LENGTH = 1000;

    private final Database db;
    private final Links links;
    private final RecipientRows rows;
    private final RecipientInviter inviter;
    private final Checklists checklists;
    private final Memberships memberships;
    private final UnfinishedUploads unfinished;
    private final MailServer mailServer;
    private final LinkMail mail;

    /**
     * The result of adding a list.
     *
     * @param recipients one for each contact, in their order
     * @param created how many of them are new
     */
    public record Added(List<Recipient> recipients, int created) {}

    RequestRecipients(
            Database db,
            Links links,
            RecipientRows rows,
            RecipientInviter inviter,
            Checklists checklists,
            Memberships memberships,
            UnfinishedUploads unfinished,
            MailServer mailServer,
            LinkMail mail) {
        this.db = db;
        this.links = links;
        this.rows = rows;
        this.inviter = inviter;
        this.checklists = checklists;
        this.memberships = memberships;
        this.unfinished = unfinished;
        this.mailServer = mailServer;
        this.mail = mail;
    }

    /** In a transaction: the link, if the caller may change it. */
    FileRequest editable(Caller caller, String id) {
        FileRequest link = links.own(LinkType.REQUEST, caller, id);
        link.checkChangeable();
        memberships.recheck(caller, Role.EDITOR, "change links");
        return link;
    }

    /** Refuses to ask anyone for files through a link that would not take them. */
    static void requireActive(FileRequest link) {
        if (!link.isActive()) {
            throw Problem.of(
                    409,
                    "This link " + (link.isExpired() ? "has expired" : "is full")
                            + ", so nobody can be asked to use it. Edit the link first.");
        }
    }

    /** Someone who has the same name and address as a recipient is that recipient, so a list can be added again. */
    public Added add(Caller caller, String linkId, List<Contact> contacts, boolean send) {
        if (contacts.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("The list of recipients is empty.");
        }
        if (send) {
            mailServer.require("send");
        }
        return db.write(caller.owner(), () -> {
            FileRequest link = editable(caller, linkId);
            List<Recipient> before = rows.includingRemoved(linkId);
            Set<String> known = before.stream()
                    .filter(one -> !one.removed())
                    .map(one -> key(one.contact()))
                    .collect(Collectors.toCollection(HashSet::new));
            List<Contact> fresh = contacts.stream()
                    .filter(contact -> contact.email() == null || known.add(key(contact)))
                    .toList();
            List<String> ids = rows.insert(linkId, fresh, new RecipientFolders(before.stream())::next, caller);
            Map<String, Recipient> byId = new HashMap<>();
            Map<String, Recipient> byKey = new HashMap<>();
            for (Recipient recipient : rows.of(linkId)) {
                byId.put(recipient.id(), recipient);
                byKey.putIfAbsent(key(recipient.contact()), recipient);
            }
            List<Recipient> created =
                    ids.stream().map(id -> requireNonNull(byId.get(id))).toList();
            Iterator<Recipient> withoutAddress =
                    created.stream().filter(one -> one.email() == null).iterator();
            List<Recipient> all = contacts.stream()
                    .map(contact ->
                            contact.email() == null ? withoutAddress.next() : requireNonNull(byKey.get(key(contact))))
                    .toList();
            if (send) {
                requireActive(link);
                inviter.invite(linkId, all);
            }
            links.record(link, caller.actor(), "recipient.added", created, Subject.NONE);
            return new Added(all, created.size());
        });
    }

    private static String key(Contact contact) {
        return CaseFolding.fold(contact.name()) + "\n" + contact.address();
    }

    /** A new URL is mailed if the old one was, unless the parameter send says otherwise. */
    public Recipient change(Caller caller, String linkId, String id, Params params) {
        boolean send = params.flag("send", false);
        if (send) {
            mailServer.require("send");
        }
        List<Recipient> states = db.write(caller.owner(), () -> {
            FileRequest link = editable(caller, linkId);
            Recipient old = rows.get(linkId, id);
            String email = params.has("email") ? params.text("email") : requireNonNullElse(old.email(), "");
            // Someone who went by their address goes by the new one.
            String name = params.has("name") ? params.text("name") : old.name();
            Contact contact = Contact.of(name.equals(old.email()) && !email.isBlank() ? "" : name, email);
            if (!contact.name().equals(old.name())) {
                rows.rename(old, contact.name(), rows.hasUploads(old) ? old.folder() : folderFor(contact, old));
            }
            boolean moved = !Objects.equals(contact.address(), old.contact().address());
            if (!Objects.equals(contact.email(), old.email())) {
                rows.readdress(old, contact, caller);
            }
            Recipient changed = rows.get(linkId, id);
            if (send) {
                requireActive(link);
            }
            if (params.flag("send", moved && old.invited() && mailServer.isSet() && link.isActive())) {
                inviter.invite(linkId, List.of(changed));
            }
            links.record(link, caller.actor(), "recipient.updated", List.of(changed), Subject.NONE);
            return List.of(old, changed);
        });
        if (!states.get(0).token().equals(states.get(1).token())) {
            unfinished.discardAllOfRecipient(caller.owner(), id);
        }
        return states.get(1);
    }

    private String folderFor(Contact contact, Recipient renamed) {
        return new RecipientFolders(rows.includingRemoved(renamed.linkId()).stream()
                        .filter(other -> !other.id().equals(renamed.id())))
                .next(contact);
    }

    /** What they have sent stays. */
    public void remove(Caller caller, String linkId, String id) {
        db.write(caller.owner(), () -> {
            FileRequest link = links.own(LinkType.REQUEST, caller, linkId);
            Recipient recipient = rows.get(linkId, id);
            rows.remove(recipient);
            links.record(link, caller.actor(), "recipient.removed", List.of(recipient), Subject.NONE);
            return recipient;
        });
        unfinished.discardAllOfRecipient(caller.owner(), id);
    }

    /** The document is missing again, and the recipient is told why. Its files stay where they are. */
    public Recipient sendBack(Caller caller, String linkId, String id, Params params) {
        String document = params.required("document");
        String reason = params.paragraphs("reason", MAX_REASON_LENGTH);
        if (reason == null) {
            throw ErrorCode.INVALID_REQUEST.problem("Give a reason, so that the recipient knows what to send instead.");
        }
        return db.write(caller.owner(), () -> {
            FileRequest link = editable(caller, linkId);
            Recipient recipient = rows.get(linkId, id);
            RecipientProgress.Item item = checklists
                    .of(link, recipient)
                    .item(document)
                    .orElseThrow(() -> ErrorCode.INVALID_REQUEST.problem(
                            "This link asks for no document named " + Problem.quote(document) + "."));
            Instant received = item.receivedAt();
            if (received == null) {
                throw Problem.of(
                        409, "“" + item.document().label() + "” has not arrived, or has been sent back already.");
            }
            requireActive(link);
            checklists.markReturned(
                    recipient,
                    document,
                    new RecipientProgress.Returned(
                            received,
                            reason.replaceAll("\\r\\n?", "\n")
                                    .replace('\0', '\uFFFD')
                                    .strip()));
            if (recipient.email() != null && mailServer.isSet()) {
                mail.send(List.of(Letter.to(recipient, Letter.Type.RETURNED, List.of(document))), db.now());
            }
            links.record(
                    link,
                    caller.actor(),
                    "document.returned",
                    List.of(recipient),
                    Subject.NONE.with("document", item.document().label()));
            return recipient;
        });
    }
}
