package dev.partwise.links.inbox;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.download.CsvDownload;
import dev.partwise.files.download.SafeNames;
import dev.partwise.links.Question;
import dev.partwise.links.checklist.RecipientProgress;
import dev.partwise.links.recipient.Recipient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of a link's spreadsheet: one for each upload, and then one for each recipient who has none. */
final class Spreadsheet {
    private final ReceivedUploads.Source link;
    private final CsvDownload table;
    private final String baseUrl;
    private final List<Question> questions;
    private final SafeNames zipNames = new SafeNames();
    private final Set<@Nullable String> listed = new HashSet<>();

    Spreadsheet(ReceivedUploads.Source link, CsvDownload table, String baseUrl) {
        this.link = link;
        this.table = table;
        this.baseUrl = baseUrl;
        this.questions = link.timeline().everAsked();
    }

    void writeHeadings() throws IOException {
        write(
                "Received (UTC)",
                List.of("Recipient", "Recipient's email", "Status", "Missing"),
                "Late",
                questions.stream().map(Question::label),
                List.of("Other details", "Folder in the zip", "Files", "Size (bytes)", "Address", "Files in the zip"));
    }

    void write(Upload upload, SenderFolders.Folder folder) throws IOException {
        RecipientProgress progress = link.recipients().get(upload.sender().recipientId());
        listed.add(upload.sender().recipientId());
        List<String> inZip = new ArrayList<>();
        Map<@Nullable String, List<String>> byField = new HashMap<>();
        for (StoredFile file : upload.files()) {
            String path = zipNames.next(folder.pathFor(file));
            inZip.add(path);
            byField.computeIfAbsent(file.field(), field -> new ArrayList<>())
                    .add(
                            progress != null && progress.isReturned(file.field(), upload.createdAt())
                                    ? path + " (sent back)"
                                    : path);
        }
        write(
                upload.createdAt(),
                cellsOf(progress),
                upload.late() ? "Late" : "",
                questions.stream()
                        .map(question -> question.asksForFiles()
                                ? String.join("\n", byField.getOrDefault(question.name(), List.of()))
                                : question.answerIn(upload.fields())),
                List.of(
                        new Answers(questions, upload.fields(), null)
                                .otherFields()
                                .map(line -> line.label() + ": " + line.value())
                                .collect(Collectors.joining("\n")),
                        folder.name(),
                        upload.files().stream().map(StoredFile::path).collect(Collectors.joining("\n")),
                        String.valueOf(upload.size()),
                        baseUrl + "/uploads/" + upload.id(),
                        String.join("\n", inZip)));
    }

    void writeOtherRecipients() throws IOException {
        for (RecipientProgress progress : link.recipients().values()) {
            if (!progress.recipient().removed()
                    && !listed.contains(progress.recipient().id())) {
                write("", cellsOf(progress), "", questions.stream().map(question -> ""), Collections.nCopies(6, ""));
            }
        }
    }

    private static List<String> cellsOf(@Nullable RecipientProgress progress) {
        if (progress == null) {
            return Collections.nCopies(4, "");
        }
        Recipient recipient = progress.recipient();
        return List.of(
                recipient.name(),
                requireNonNullElse(recipient.email(), ""),
                recipient.removed() ? "removed" : progress.status(),
                progress.missing().stream().map(Question::label).collect(Collectors.joining("\n")));
    }

    /** A link that has no recipients, or no due time, has no columns for them. */
    private void write(Object time, List<String> recipient, String late, Stream<String> answers, List<String> others)
            throws IOException {
        List<Object> cells = new ArrayList<>(List.of(time));
        if (!link.recipients().isEmpty()) {
            cells.addAll(recipient);
        }
        if (link.hasDeadline()) {
            cells.add(late);
        }
        answers.forEach(cells::add);
        cells.addAll(others);
        table.row(cells.stream());
    }
}
