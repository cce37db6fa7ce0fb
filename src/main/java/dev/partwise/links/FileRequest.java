package dev.partwise.links;

import dev.partwise.links.recipient.Recipient;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.text.FilePaths;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * A link through which people send files to its owner. The API and the docs call it a request link.
 *
 * @param givenTitle empty if the owner set no title
 */
public record FileRequest(
        LinkAccess access,
        String givenTitle,
        @Nullable Long maxFiles,
        @Nullable Long maxBytes,
        UploadRules rules,
        Questionnaire questionnaire,
        Deadline deadline,
        boolean listed,
        Usage used)
        implements Link {
    /**
     * What the link has received, including files that were deleted since.
     *
     * @param heldBytes the same as bytes, plus what unfinished uploads have received
     */
    public record Usage(long files, long bytes, long heldBytes) {}

    /** Published after a request link is revoked. */
    public record Revoked(String owner, String id) {}

    /** Published in the transaction that changes a request link. */
    public record Changed(FileRequest before, FileRequest after) {}

    @Override
    public FileRequest through(Recipient recipient) {
        return new FileRequest(
                access.through(recipient),
                givenTitle,
                maxFiles,
                maxBytes,
                rules,
                questionnaire,
                deadline,
                listed,
                used);
    }

    @Override
    public List<String> notified() {
        return questionnaire.notified();
    }

    @Override
    public String title() {
        return givenTitle.isEmpty() ? "Send files" : givenTitle;
    }

    @Override
    public String path() {
        return "/r/" + token();
    }

    /**
     * Returns the path under which a sender's file is stored. A link without a folder gets its own, so that a sender
     * cannot choose one of the owner's folders.
     */
    public String pathFor(String path, Map<String, List<String>> fields, String uploadId, Instant now) {
        if (rules.folder() != null) {
            return new FolderPattern(rules.folder()).pathFor(path, fields, uploadId, now);
        }
        String name = givenTitle.isEmpty() ? "Untitled" : FolderPattern.segment(givenTitle);
        return FilePaths.clean(FolderPattern.RECEIVED + "/" + name + "/" + path);
    }

    /** The questions that are answered with files. */
    public List<Question> documents() {
        return questionnaire.questions().stream().filter(Question::asksForFiles).toList();
    }

    /** Returns the other questions that a sender is asked: those that neither a fixed field nor their URL answers. */
    public List<Question> openQuestions() {
        Map<String, String> known = recipientFields();
        return questionnaire.questions().stream()
                .filter(question -> !question.asksForFiles()
                        && !rules.fields().containsKey(question.name())
                        && !known.containsKey(question.name()))
                .toList();
    }

    /** The fields name and email of a recipient, unless the link has questions of these names that ask for something else. */
    public Map<String, String> recipientFields() {
        Recipient recipient = recipient();
        Map<String, String> fields = new HashMap<>();
        if (recipient != null) {
            fields.put("name", recipient.name());
            if (recipient.email() != null) {
                fields.put("email", recipient.email());
            }
            questionnaire.questions().stream()
                    .filter(question -> !question.type().matches("text|long_text")
                            && !question.type().equals(question.name()))
                    .forEach(question -> fields.remove(question.name()));
        }
        return fields;
    }

    @Override
    public boolean isSpent() {
        return (maxFiles != null && used.files() >= maxFiles) || (maxBytes != null && used.bytes() >= maxBytes);
    }

    @Override
    public void checkActive() {
        checkOpen();
        if (isSpent()) {
            throw Link.gone("This link has taken all the files that it allows.");
        }
    }

    @Override
    public Map<String, @Nullable Object> view(String baseUrl) {
        Map<String, @Nullable Object> view = commonView(baseUrl);
        view.put("max_files", maxFiles);
        view.put("files", used.files());
        view.put("max_bytes", maxBytes);
        view.put("bytes", used.bytes());
        view.put("listed", listed);
        view.put("due_at", deadline.dueAt());
        view.put("remind", deadline.remind());
        questionnaire.addTo(view);
        rules.addTo(view);
        return view;
    }

    static FileRequest read(ResultSet row, int number) throws SQLException {
        String rules = row.getString("terms");
        String questionnaire = row.getString("asking");
        return new FileRequest(
                LinkAccess.read(row, Rows.optionalTime(row, "expires_at")),
                row.getString("title"),
                Rows.optionalLong(row, "max_uses"),
                Rows.optionalLong(row, "max_bytes"),
                rules == null ? UploadRules.NONE : JsonMapper.shared().readValue(rules, UploadRules.class),
                questionnaire == null
                        ? Questionnaire.NONE
                        : JsonMapper.shared().readValue(questionnaire, Questionnaire.class),
                Deadline.read(row),
                row.getInt("listed") == 1,
                new Usage(row.getLong("uses"), row.getLong("bytes"), row.getLong("held_bytes")));
    }
}
