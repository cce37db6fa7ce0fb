package dev.partwise.links;

import dev.partwise.platform.db.Rows;
import dev.partwise.platform.text.FilePaths;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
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

    /** Returns the questions shown to a sender: all except those that a fixed field answers. */
    public List<Question> openQuestions() {
        return questionnaire.questions().stream()
                .filter(question -> !rules.fields().containsKey(question.name()))
                .toList();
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
                row.getInt("listed") == 1,
                new Usage(row.getLong("uses"), row.getLong("bytes"), row.getLong("held_bytes")));
    }
}
