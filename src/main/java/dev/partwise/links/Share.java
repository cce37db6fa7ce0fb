package dev.partwise.links;

import dev.partwise.links.recipient.Recipient;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.Problem;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * A link from which an upload, some files or a folder can be downloaded.
 *
 * @param access its expiry time is no later than that of the shared upload
 * @param orphaned whether the shared files or folder no longer exist
 */
public record Share(
        LinkAccess access,
        String title,
        Subject subject,
        @Nullable Long maxDownloads,
        long downloads,
        ShareMail mail,
        boolean orphaned)
        implements Link {
    /**
     * What is shared: an upload, some files, or the current contents of a folder.
     *
     * @param folder the id of the folder's entry
     * @param folderPath null once the folder is gone
     */
    public record Subject(
            @Nullable String uploadId,
            List<String> fileIds,
            @Nullable Long folder,
            @Nullable String folderPath) {}

    @Override
    public Share through(Recipient recipient) {
        return new Share(access.through(recipient), title, subject, maxDownloads, downloads, mail, orphaned);
    }

    @Override
    public List<String> notified() {
        return mail.notified();
    }

    @Override
    public String path() {
        return "/s/" + token();
    }

    @Override
    public boolean isExpired() {
        return orphaned || access.expired();
    }

    @Override
    public boolean isSpent() {
        return maxDownloads != null && downloads >= maxDownloads;
    }

    @Override
    public void checkOpen() {
        if (orphaned && !access.revoked()) {
            throw filesGone();
        }
        Link.super.checkOpen();
    }

    public static Problem filesGone() {
        return Link.gone("This link's files are no longer stored.");
    }

    @Override
    public void checkActive() {
        checkOpen();
        if (isSpent()) {
            throw Link.gone("This link has been downloaded as often as it allows.");
        }
    }

    @Override
    public Map<String, @Nullable Object> view(String baseUrl) {
        Map<String, @Nullable Object> view = commonView(baseUrl);
        view.put("upload_id", subject.uploadId());
        view.put("file_ids", subject.fileIds().isEmpty() ? null : subject.fileIds());
        view.put("folder", subject.folderPath());
        view.put("max_downloads", maxDownloads);
        view.put("downloads", downloads);
        view.put("message", mail.message());
        return view;
    }

    static Share read(ResultSet row, int number) throws SQLException {
        String fileIds = row.getString("file_ids");
        String mail = row.getString("asking");
        Instant end =
                ObjectUtils.min(Rows.optionalTime(row, "expires_at"), Rows.optionalTime(row, "upload_expires_at"));
        return new Share(
                LinkAccess.read(row, end),
                row.getString("title"),
                new Subject(
                        row.getString("upload_id"),
                        fileIds == null ? List.of() : List.of(fileIds.split(",", -1)),
                        Rows.optionalLong(row, "folder"),
                        row.getString("folder_path")),
                Rows.optionalLong(row, "max_uses"),
                row.getLong("uses"),
                mail == null ? ShareMail.NONE : JsonMapper.shared().readValue(mail, ShareMail.class),
                row.getBoolean("orphaned"));
    }
}
