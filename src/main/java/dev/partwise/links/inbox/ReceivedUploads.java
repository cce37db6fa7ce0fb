package dev.partwise.links.inbox;

import static java.util.Objects.requireNonNull;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.Inbox;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadSearch;
import dev.partwise.links.Deadline;
import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Question;
import dev.partwise.links.checklist.Checklists;
import dev.partwise.links.checklist.RecipientProgress;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Memory;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.springframework.stereotype.Component;

/** Reads all uploads of one request link in batches, oldest first. */
@Component
final class ReceivedUploads {
    private static final Paging BATCH = new Paging(200, Long.MAX_VALUE);
    private static final int MAX_GUESSED_QUESTIONS = 50;

    private final Inbox inbox;
    private final Links links;
    private final UploadSearch search;
    private final LinkHistory history;
    private final RecipientRows recipients;
    private final Checklists checklists;
    private final FileCatalog files;

    /**
     * What an export needs to know about a link.
     *
     * @param recipients by id, in the order in which they were added. Those who were removed are included
     * @param last the newest upload when the export began, so that the export of a busy link ends
     */
    record Source(
            String id,
            String title,
            LinkHistory.Timeline timeline,
            Map<String, RecipientProgress> recipients,
            boolean hasDeadline,
            long last) {}

    ReceivedUploads(
            Inbox inbox,
            Links links,
            UploadSearch search,
            LinkHistory history,
            RecipientRows recipients,
            Checklists checklists,
            FileCatalog files) {
        this.files = files;
        this.checklists = checklists;
        this.recipients = recipients;
        this.history = history;
        this.inbox = inbox;
        this.links = links;
        this.search = search;
    }

    /** An unlisted link is deleted after it expires. Its questions are then guessed from its first upload's fields. */
    Source source(Caller caller, String id) {
        long last = !Ids.isPlausible(id) ? 0 : inbox.last(id);
        Optional<FileRequest> link = links.findOwn(LinkType.REQUEST, caller, id);
        if (link.isPresent()) {
            return new Source(
                    id,
                    link.get().title(),
                    history.of(link.get()),
                    progress(id, link.get().documents(), link.get().deadline()),
                    link.get().deadline().dueAt() != null,
                    last);
        }
        List<UploadSearch.Entry> oldest = last == 0 ? List.of() : entries(id, 0, last);
        Upload first = search.load(oldest, new Paging(1, Long.MAX_VALUE)).items().stream()
                .filter(upload -> upload.sender().owner().equals(caller.owner()))
                .findFirst()
                .orElseThrow(() -> ErrorCode.NOT_FOUND.problem("There is no such link."));
        List<Question> guessed = first.fields().keySet().stream()
                .limit(MAX_GUESSED_QUESTIONS)
                .map(name -> Question.of(name, name, name.equals("email") ? "email" : "long_text", false))
                .toList();
        return new Source(
                id,
                requireNonNull(first.sender().linkTitle()),
                history.of(id, new LinkHistory.Version(Instant.MAX, guessed, null)),
                progress(id, List.of(), Deadline.NONE),
                first.dueAt() != null,
                last);
    }

    private Map<String, RecipientProgress> progress(String link, List<Question> documents, Deadline deadline) {
        Map<String, RecipientProgress> all = new LinkedHashMap<>();
        checklists
                .of(documents, deadline, recipients.includingRemoved(link))
                .forEach(one -> all.put(one.recipient().id(), one));
        return all;
    }

    /** Returns the most bytes of memory that an export needs for the names of its files and senders. */
    long namesSize(Source source) {
        return inbox.estimateMemory(source.id(), Memory.PER_PART, Memory.COPIES);
    }

    void read(Source source, IOConsumer<List<Upload>> reader) throws IOException {
        List<UploadSearch.Entry> entries = entries(source.id(), 0, source.last());
        while (!entries.isEmpty()) {
            try (Memory.Scope scope = Memory.current().scope()) {
                Paging.Page<Upload> page = search.load(entries, BATCH);
                reader.accept(page.items().stream().map(this::withSavedOver).toList());
                long after = page.next() == null
                        ? entries.get(entries.size() - 1).seq()
                        : Paging.of(null, page.next()).before();
                entries = entries(source.id(), after, source.last());
            }
        }
    }

    /** Such a file counts as the recipient's document, so an export of someone who is complete must have it. */
    private Upload withSavedOver(Upload upload) {
        return upload.sender().recipientId() == null
                ? upload
                : upload.withFiles(Stream.concat(
                                upload.files().stream(),
                                files.savedOver(upload.sender().owner(), upload.id()).stream())
                        .toList());
    }

    private List<UploadSearch.Entry> entries(String link, long after, long last) {
        return inbox.between(link, after, last, BATCH.limit());
    }
}
