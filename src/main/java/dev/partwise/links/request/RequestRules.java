package dev.partwise.links.request;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.links.FileRequest;
import dev.partwise.links.FolderPattern;
import dev.partwise.links.Link;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Question;
import dev.partwise.links.UploadRules;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.CrossOriginFilter;
import dev.partwise.platform.text.Durations;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.commit.SenderRules;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Applies a request link's {@link UploadRules} and questions to every upload through it. */
@Component
final class RequestRules implements SenderRules.Source, CrossOriginFilter.LinkOrigins {
    private final Links links;
    private final HourlyUploadLimit hourlyUploadLimit;
    private final RecipientRows recipients;
    private final EarlierAnswers earlierAnswers;

    RequestRules(
            Links links, HourlyUploadLimit hourlyUploadLimit, RecipientRows recipients, EarlierAnswers earlierAnswers) {
        this.earlierAnswers = earlierAnswers;
        this.recipients = recipients;
        this.links = links;
        this.hourlyUploadLimit = hourlyUploadLimit;
    }

    @Override
    public SenderRules of(Caller caller) {
        if (caller.link() == null) {
            return SenderRules.NONE;
        }
        FileRequest link = links.byId(LinkType.REQUEST, caller.link().id());
        String recipient = caller.sender().recipientId();
        return new Rules(
                recipient == null
                        ? link
                        : link.through(recipients.find(recipient).orElseThrow(Link::withdrawn)),
                caller.address());
    }

    @Override
    public void uncount(String id) {
        hourlyUploadLimit.remove(id);
    }

    @Override
    public Optional<List<String>> of(String token) {
        return links.findByToken(LinkType.REQUEST, token)
                .map(link -> link.rules().allowedOrigins());
    }

    private final class Rules implements SenderRules {
        private final FileRequest link;
        private final UploadRules rules;
        private final DocumentRules documents;
        private final @Nullable String address;
        private @Nullable Map<String, String> earlier;

        Rules(FileRequest link, @Nullable String address) {
            this.link = link;
            this.rules = link.rules();
            this.documents = new DocumentRules(link);
            this.address = address;
        }

        /** Read on first use, since most requests of a resumable upload check no answers. */
        private Map<String, String> earlier() {
            if (earlier == null) {
                earlier = earlierAnswers.of(link);
            }
            return earlier;
        }

        private List<Question> questions() {
            return link.openQuestions().stream()
                    .map(question -> earlier().containsKey(question.name()) ? question.optional() : question)
                    .toList();
        }

        @Override
        public long largestFile() {
            return requireNonNullElse(rules.maxFileSize(), Long.MAX_VALUE);
        }

        @Override
        public void checkType(String path, String contentType) {
            documents.checkAnyField(path, contentType);
        }

        @Override
        public void checkType(@Nullable String field, String path, String contentType) {
            documents.check(field, path, contentType);
        }

        @Override
        public boolean isDocument(String field) {
            return link.documents().stream()
                    .anyMatch(document -> document.name().equals(field));
        }

        @Override
        public void checkDocuments(Set<@Nullable String> fields) {
            documents.checkComplete(fields);
        }

        @Override
        public void checkRate() {
            if (rules.maxPerHour() != null && address != null) {
                hourlyUploadLimit.check(link, address, rules.maxPerHour());
            }
        }

        @Override
        public void count(String id) {
            Recipient recipient = link.recipient();
            if (recipient != null) {
                recipients.checkCurrent(recipient, Link::withdrawn);
            }
            checkRate();
            if (rules.maxPerHour() != null && address != null) {
                hourlyUploadLimit.add(id, link, address);
            }
        }

        @Override
        public void checkField(String name, Supplier<String> value) {
            for (Question question : questions()) {
                // The form may still declare a charset, and only printable ASCII reads the same in all of them.
                if (question.name().equals(name) && value.get().matches("[ -~]*+")) {
                    question.checkOne(value.get());
                }
            }
        }

        @Override
        public void checkAnswers(Map<String, List<String>> fields) {
            questions().forEach(question -> question.check(fields.getOrDefault(question.name(), List.of())));
        }

        @Override
        public Body apply(Body sent, String uploadId, Instant now) {
            Set<@Nullable String> withFiles = new HashSet<>();
            for (BodyFile file : sent.files()) {
                checkSize(file.size());
                documents.checkNotEmpty(file);
                documents.check(file.field(), file.path(), file.contentType());
                withFiles.add(file.field());
            }
            Map<String, List<String>> fields = fieldsOf(sent);
            documents.tidy(fields, withFiles);
            documents.checkComplete(withFiles);
            ReceivedPaths paths = new ReceivedPaths(link, recipients);
            return sent.with(
                    fields,
                    sent.files().stream()
                            .map(file -> file.at(paths.of(file.path(), fields, uploadId, now)))
                            .toList());
        }

        /** The sender's answers, and over them what the link and the personal URL say. */
        private Map<String, List<String>> fieldsOf(Body sent) {
            Map<String, List<String>> fields = new LinkedHashMap<>(sent.fields());
            List<String> named = new ArrayList<>(new FolderPattern(requireNonNullElse(rules.folder(), "")).fields());
            link.questionnaire().questions().stream()
                    .filter(question -> !question.asksForFiles())
                    .forEach(question -> named.add(question.name()));
            JsonFields.of(sent.json(), named).forEach(fields::putIfAbsent);
            for (Question question : questions()) {
                question.check(fields.getOrDefault(question.name(), List.of()))
                        .or(() -> Optional.ofNullable(earlier().get(question.name())))
                        .ifPresent(answer -> fields.put(question.name(), List.of(answer)));
            }
            link.recipientFields().forEach((name, value) -> {
                if (named.contains(name) || fields.containsKey(name)) {
                    fields.put(name, List.of(value));
                }
            });
            rules.fields().forEach((name, value) -> fields.put(name, List.of(value)));
            return fields;
        }

        @Override
        public @Nullable Instant dueAt() {
            return link.deadline().dueAt();
        }

        @Override
        public @Nullable Duration keepFor() {
            return Durations.parse("keep_for", requireNonNullElse(rules.keepFor(), ""));
        }
    }
}
