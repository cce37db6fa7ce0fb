package dev.partwise.links;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.FilePaths;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.HandlerMapping;

/**
 * A share link, whose uses are downloads, or a request link, whose uses are files.
 *
 * @param givenTitle empty for a request link that was given none
 * @param password the hash
 * @param heldBytes the used bytes and those that unfinished uploads have received
 * @param orphaned what it shares is gone
 * @param expiresAt its own end or its upload's, whichever comes first
 */
public record Link(
        long seq,
        String id,
        String token,
        Kind kind,
        String owner,
        Shared shared,
        String givenTitle,
        @Nullable String password,
        @Nullable Long maxUses,
        @Nullable Long maxBytes,
        UploadRules terms,
        Questionnaire asking,
        boolean listed,
        Count used,
        long heldBytes,
        boolean revoked,
        boolean orphaned,
        Instant createdAt,
        @Nullable Instant expiresAt) {

    public enum Kind {
        SHARE,
        REQUEST;

        /** For a method that serves both .../shares and .../requests. */
        public static Kind ofRoute(HttpServletRequest request) {
            return String.valueOf(request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE))
                            .contains("/shares")
                    ? SHARE
                    : REQUEST;
        }
    }

    /**
     * What a share link gives: an upload, some files, or a folder as it is at the time. A request link has none of them.
     *
     * @param folder the id of its entry
     * @param folderPath null once that is gone
     */
    public record Shared(
            @Nullable String uploadId,
            List<String> fileIds,
            @Nullable Long folder,
            @Nullable String folderPath) {}

    public record Count(long uses, long bytes) {}

    /** Published within the write that puts a request link into the lists, or takes it out. */
    public record Relisted(String id, boolean listed) {}

    /** Published once a request link is revoked. */
    public record Revoked(String owner, String id) {}

    public String title() {
        return givenTitle.isEmpty() ? "Send files" : givenTitle;
    }

    /**
     * Where a file goes that a sender has sent with this path. A link that names no folder has one of its own, so that
     * a sender cannot choose one of the owner's.
     */
    public String place(String path, Map<String, List<String>> fields, String uploadId, Instant now) {
        if (terms.folder() != null) {
            return new FolderPattern(terms.folder()).place(path, fields, uploadId, now);
        }
        String name = givenTitle.isEmpty() ? "Untitled" : FolderPattern.segment(givenTitle);
        return FilePaths.clean(FolderPattern.RECEIVED + "/" + name + "/" + path);
    }

    /** The questions that a sender gets. A fixed field has answered its own. */
    public List<Question> openQuestions() {
        return asking.questions().stream()
                .filter(question -> !terms.fields().containsKey(question.name()))
                .toList();
    }

    /** The first that applies of revoked, expired and spent, or else active. */
    String state() {
        if (revoked) {
            return "revoked";
        }
        if (orphaned || (expiresAt != null && !expiresAt.isAfter(Instant.now()))) {
            return "expired";
        }
        return (maxUses != null && used.uses() >= maxUses) || (maxBytes != null && used.bytes() >= maxBytes)
                ? "spent"
                : "active";
    }

    public boolean isSpent() {
        return state().equals("spent");
    }

    /** Refuses with 410 unless the link is active. */
    public Link active() {
        if (open().state().equals("spent")) {
            throw gone(
                    kind == Kind.SHARE
                            ? "This link has been downloaded as often as it allows."
                            : "This link has taken all the files that it allows.");
        }
        return this;
    }

    /** Lets a spent link through, for what was begun while it was active. */
    public Link open() {
        return switch (state()) {
            case "revoked" -> throw withdrawn();
            case "expired" ->
                throw gone(orphaned ? "This link's files are no longer stored." : "This link has expired.");
            default -> this;
        };
    }

    static Problem withdrawn() {
        return gone("This link has been withdrawn.");
    }

    public static Problem gone(String reason) {
        return ErrorCode.GONE.problem(reason + " Ask the person who sent it to you for a new link.");
    }

    public String path() {
        return (kind == Kind.SHARE ? "/s/" : "/r/") + token;
    }

    /** As the API shows it. */
    public Map<String, @Nullable Object> view(String baseUrl) {
        Map<String, @Nullable Object> view = new LinkedHashMap<>();
        view.put("id", id);
        view.put("url", baseUrl + path());
        view.put("title", title());
        view.put("state", state());
        view.put("created_at", createdAt);
        view.put("expires_at", expiresAt);
        view.put("has_password", password != null);
        if (kind == Kind.SHARE) {
            view.put("upload_id", shared.uploadId());
            view.put("file_ids", shared.fileIds().isEmpty() ? null : shared.fileIds());
            view.put("folder", shared.folderPath());

            view.put("max_downloads", maxUses);
            view.put("downloads", used.uses());
        } else {
            view.put("max_files", maxUses);
            view.put("files", used.uses());
            view.put("max_bytes", maxBytes);
            view.put("bytes", used.bytes());
            view.put("listed", listed);
            asking.addTo(view);
            terms.addTo(view);
        }
        return view;
    }
}
