package dev.partwise.links.request;

import dev.partwise.files.catalog.RecipientFiles;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.links.FileRequest;
import dev.partwise.links.Question;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.platform.error.Problem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Component;

/** Lets a recipient who comes back leave out the required answers that they have given. */
@Component
final class EarlierAnswers {
    private final RecipientFiles files;
    private final UploadCatalog uploads;

    EarlierAnswers(RecipientFiles files, UploadCatalog uploads) {
        this.files = files;
        this.uploads = uploads;
    }

    /** By the question's name. The latest upload has them all, since each takes over those of the one before. */
    Map<String, String> of(FileRequest link) {
        Recipient recipient = link.recipient();
        List<Question> required =
                link.openQuestions().stream().filter(Question::required).toList();
        Map<String, String> answers = new HashMap<>();
        if (recipient != null && !required.isEmpty()) {
            files.lastUpload(recipient.id())
                    .flatMap(id -> uploads.find(link.owner(), id))
                    .ifPresent(upload -> {
                        for (Question question : required) {
                            try {
                                question.check(upload.fields().getOrDefault(question.name(), List.of()))
                                        .ifPresent(answer -> answers.put(question.name(), answer));
                            } catch (Problem outdated) {
                                // The question is new or has changed, so it is asked again.
                            }
                        }
                    });
        }
        return answers;
    }
}
