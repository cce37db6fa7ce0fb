package dev.partwise.links.request;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.mediatype.TypeNames;
import dev.partwise.files.mediatype.TypePatterns;
import dev.partwise.links.FileRequest;
import dev.partwise.links.Question;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.resumable.Metadata;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks files against the types that a link takes, and against the documents that it asks for. */
final class DocumentRules {
    private final FileRequest link;
    private final TypePatterns linkTypes;
    private final Map<String, Question> documents = new LinkedHashMap<>();

    DocumentRules(FileRequest link) {
        this.link = link;
        this.linkTypes = new TypePatterns(link.rules().allowTypes());
        link.documents().forEach(document -> documents.put(document.name(), document));
    }

    /** Refuses a type that would be refused in every field. */
    void checkAnyField(String path, String contentType) {
        if (documents.values().stream()
                .noneMatch(document -> new TypePatterns(document.allowTypes()).matches(contentType))) {
            check(null, path, contentType);
        }
    }

    void check(@Nullable String field, String path, String contentType) {
        Question document = documents.get(field);
        boolean own = document != null && !document.allowTypes().isEmpty();
        TypePatterns types = own ? new TypePatterns(requireNonNull(document).allowTypes()) : linkTypes;
        if (!types.isEmpty() && !types.matches(contentType)) {
            throw ErrorCode.TYPE_NOT_ALLOWED.problem("The file " + Problem.quote(path) + " is of the type "
                    + TypeNames.of(contentType) + " (" + contentType + "). "
                    + (own ? "“" + requireNonNull(document).label() + "”" : "This link") + " takes only: "
                    + types.inWords() + " (" + types + ").");
        }
    }

    /** An empty file would count as the document, though its sender's scan or export has failed. */
    void checkNotEmpty(BodyFile file) {
        Question document = documents.get(file.field());
        if (document != null && file.size() == 0) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The file " + Problem.quote(file.path()) + " for “" + document.label() + "” is empty.");
        }
    }

    /** A recipient can come back, so only the common URL needs all required documents at once. */
    void checkComplete(Set<@Nullable String> fields) {
        List<Question> missing = documents.values().stream()
                .filter(document -> document.required() && !fields.contains(document.name()))
                .toList();
        if (link.recipient() == null && !missing.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("The upload lacks "
                    + missing.stream().map(DocumentRules::named).collect(Collectors.joining(", "))
                    + ". Send all required documents together, each in the field of its name. With tus, give that name as"
                    + " the metadata field, hold the files, and commit them in one request.");
        }
    }

    /** Takes out the fields that only say which document a file is. */
    void tidy(Map<String, List<String>> fields, Set<@Nullable String> sent) {
        for (Question document : documents.values()) {
            List<String> text = requireNonNullElse(fields.remove(document.name()), List.of());
            if (!sent.contains(document.name()) && !text.stream().allMatch(Question::isBlank)) {
                throw ErrorCode.INVALID_REQUEST.problem("The document " + named(document)
                        + " needs a file, not text. With curl, write -F " + document.name() + "=@FILE.");
            }
        }
        if (!documents.isEmpty()
                && sent.containsAll(fields.getOrDefault(Metadata.FIELD, List.of()))
                && link.openQuestions().stream()
                        .noneMatch(question -> question.name().equals(Metadata.FIELD))) {
            fields.remove(Metadata.FIELD);
        }
    }

    private static String named(Question document) {
        return "“" + document.label() + "”"
                + (document.label().equals(document.name()) ? "" : " (" + document.name() + ")");
    }
}
