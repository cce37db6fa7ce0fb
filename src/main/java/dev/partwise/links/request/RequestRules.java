package dev.partwise.links.request;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.mediatype.TypeNames;
import dev.partwise.files.mediatype.TypePatterns;
import dev.partwise.links.FileRequest;
import dev.partwise.links.FolderPattern;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Question;
import dev.partwise.links.UploadRules;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.CrossOriginFilter;
import dev.partwise.platform.text.Durations;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.commit.SenderRules;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Applies a request link's {@link UploadRules} and questions to every upload through it. */
@Component
final class RequestRules implements SenderRules.Source, CrossOriginFilter.LinkOrigins {
    private final Links links;
    private final HourlyUploadLimit hourlyUploadLimit;

    RequestRules(Links links, HourlyUploadLimit hourlyUploadLimit) {
        this.links = links;
        this.hourlyUploadLimit = hourlyUploadLimit;
    }

    @Override
    public SenderRules of(Caller caller) {
        return caller.link() == null
                ? SenderRules.NONE
                : new Rules(links.byId(LinkType.REQUEST, caller.link().id()), caller.address());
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
        private final List<Question> questions;
        private final TypePatterns types;
        private final @Nullable String address;

        Rules(FileRequest link, @Nullable String address) {
            this.link = link;
            this.rules = link.rules();
            this.questions = link.openQuestions();
            this.types = new TypePatterns(rules.allowTypes());
            this.address = address;
        }

        @Override
        public long largestFile() {
            return requireNonNullElse(rules.maxFileSize(), Long.MAX_VALUE);
        }

        @Override
        public void checkType(String path, String contentType) {
            if (!types.isEmpty() && !types.matches(contentType)) {
                throw ErrorCode.TYPE_NOT_ALLOWED.problem(
                        "The file " + Problem.quote(path) + " is of the type " + TypeNames.of(contentType) + " ("
                                + contentType + "). This link takes only: " + types.inWords() + " (" + types + ").");
            }
        }

        @Override
        public void checkRate() {
            if (rules.maxPerHour() != null && address != null) {
                hourlyUploadLimit.check(link, address, rules.maxPerHour());
            }
        }

        @Override
        public void count(String id) {
            checkRate();
            if (rules.maxPerHour() != null && address != null) {
                hourlyUploadLimit.add(id, link, address);
            }
        }

        @Override
        public void checkField(String name, Supplier<String> value) {
            for (Question question : questions) {
                // The form may still declare a charset, and only printable ASCII reads the same in all of them.
                if (question.name().equals(name) && value.get().matches("[ -~]*+")) {
                    question.checkOne(value.get());
                }
            }
        }

        @Override
        public void checkAnswers(Map<String, List<String>> fields) {
            questions.forEach(question -> question.check(fields.getOrDefault(question.name(), List.of())));
        }

        @Override
        public Body apply(Body sent, String uploadId, Instant now) {
            for (BodyFile file : sent.files()) {
                checkSize(file.size());
                checkType(file.path(), file.contentType());
            }

            Map<String, List<String>> fields = new LinkedHashMap<>(sent.fields());
            List<String> named = new ArrayList<>(new FolderPattern(requireNonNullElse(rules.folder(), "")).fields());
            questions.forEach(question -> named.add(question.name()));
            JsonFields.of(sent.json(), named).forEach(fields::putIfAbsent);
            for (Question question : questions) {
                question.check(fields.getOrDefault(question.name(), List.of()))
                        .ifPresent(answer -> fields.put(question.name(), List.of(answer)));
            }
            rules.fields().forEach((name, value) -> fields.put(name, List.of(value)));
            return sent.with(
                    fields,
                    sent.files().stream()
                            .map(file -> file.at(link.pathFor(file.path(), fields, uploadId, now)))
                            .toList());
        }

        @Override
        public @Nullable Duration keepFor() {
            return Durations.parse("keep_for", requireNonNullElse(rules.keepFor(), ""));
        }
    }
}
