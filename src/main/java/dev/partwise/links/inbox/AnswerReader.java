package dev.partwise.links.inbox;

import dev.partwise.files.catalog.Upload;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.recipient.RecipientRows;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.springframework.stereotype.Component;

/** Reads an upload's fields by the questions that its link asked when it arrived. */
@Component
public final class AnswerReader {
    private final Links links;
    private final LinkHistory history;
    private final RecipientRows recipients;

    AnswerReader(Links links, LinkHistory history, RecipientRows recipients) {
        this.links = links;
        this.history = history;
        this.recipients = recipients;
    }

    /** Returns a reader for one page or mail, which looks up each link once. */
    public Function<Upload, Answers> open() {
        Map<String, Optional<LinkHistory.Timeline>> timelines = new HashMap<>();
        return upload -> new Answers(
                Optional.ofNullable(upload.sender().linkId())
                        .flatMap(id -> timelines.computeIfAbsent(
                                id, link -> links.find(LinkType.REQUEST, link).map(history::of)))
                        .map(timeline -> timeline.at(upload.createdAt()).questions())
                        .orElse(List.of()),
                upload.fields(),
                Optional.ofNullable(upload.sender().recipientId())
                        .flatMap(recipients::find)
                        .orElse(null));
    }
}
