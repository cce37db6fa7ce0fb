package dev.partwise.hook.mail;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.links.inbox.AnswerReader;
import dev.partwise.links.inbox.Answers;
import dev.partwise.platform.settings.Sizes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.springframework.stereotype.Component;

/** Writes the body of a notification of uploads. */
@Component
final class NotificationText {
    private static final int MAX_FILES = 50;
    private static final int MAX_ANSWER_LENGTH = 2000;

    /** Mail servers refuse large messages. The inbox has the rest. */
    private static final int MAX_LENGTH = 100_000;

    private final UploadCatalog uploads;
    private final AnswerReader answerReader;

    NotificationText(UploadCatalog uploads, AnswerReader answerReader) {
        this.uploads = uploads;
        this.answerReader = answerReader;
    }

    /** Returns empty if all the uploads are gone by now, for example because their sender undid them. */
    Optional<MailBody> of(Notification notification, String baseUrl) {
        MailBody body =
                new MailBody().paragraph("Files have arrived through your link “" + notification.title() + "”.");
        int empty = body.length();
        Function<Upload, Answers> answers = answerReader.open();
        int omitted = notification.count();
        for (String id : notification.uploads()) {
            if (body.length() < MAX_LENGTH) {
                omitted--;
                uploads.load(id).ifPresent(upload -> describe(upload, answers.apply(upload), baseUrl, body));
            }
        }
        if (omitted > 0) {
            body.paragraph("And " + omitted + (omitted == 1 ? " more upload." : " more uploads."));
        }
        return body.length() == empty ? Optional.empty() : Optional.of(body);
    }

    private static void describe(Upload upload, Answers answers, String baseUrl, MailBody body) {
        int count = upload.files().size();
        List<String> lines = new ArrayList<>();
        answers.lines(MAX_ANSWER_LENGTH).forEach(line -> lines.add(line.label() + ": " + line.value()));
        lines.addAll(files(upload.files(), answers));
        body.list(
                        count
                                + (count == 1 ? " file, " : " files, ")
                                + Sizes.format(upload.size())
                                + (answers.recipient() == null ? "" : ", from " + answers.sender())
                                + (upload.late() ? ", late" : ""),
                        lines)
                .link("Open this upload", baseUrl + "/uploads/" + upload.id());
    }

    /** A line for each of the first files. */
    static List<String> files(List<StoredFile> files, Answers answers) {
        List<String> lines = new ArrayList<>();
        for (StoredFile file : files.subList(0, Math.min(MAX_FILES, files.size()))) {
            String document = answers.documentOf(file);
            lines.add("- " + (document == null ? "" : document + ": ") + file.path() + " (" + Sizes.format(file.size())
                    + ")");
        }
        if (files.size() > MAX_FILES) {
            lines.add("- and " + (files.size() - MAX_FILES) + " more");
        }
        return lines;
    }
}
