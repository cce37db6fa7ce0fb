package dev.partwise.files.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonRawValue;
import dev.partwise.platform.http.LinkRef;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.io.Sized;
import dev.partwise.platform.text.TextSize;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The stored result of one upload request.
 *
 * @param json the request's JSON value as text
 * @param dueAt that of its request link
 */
public record Upload(
        String id,
        Sender sender,
        Instant createdAt,
        @Nullable Instant expiresAt,
        Map<String, List<String>> fields,
        @Nullable String json,
        List<StoredFile> files,
        @Nullable Instant dueAt) {

    /** An upload as the API and events show it. */
    public record View(
            String id,
            String url,
            Instant createdAt,
            @Nullable Instant expiresAt,
            Map<String, List<String>> fields,
            @JsonRawValue @Nullable String json,
            List<StoredFile.View> files,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            LinkRef request,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String recipientId,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Boolean late,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String shareUrl) {}

    /** The view with the base URL that the sender used. */
    public View view() {
        return view(sender.baseUrl());
    }

    public View view(String base) {
        return view(base, null);
    }

    /** Only the response to the upload request includes the share link. */
    public View view(String base, @Nullable String shareUrl) {
        return new View(
                id,
                base + "/uploads/" + id,
                createdAt,
                expiresAt,
                fields,
                json,
                files.stream().map(file -> file.view(base)).toList(),
                sender.link(),
                sender.recipientId(),
                dueAt == null ? null : late(),
                shareUrl);
    }

    public Upload withFiles(List<StoredFile> others) {
        return new Upload(id, sender, createdAt, expiresAt, fields, json, others, dueAt);
    }

    /** With its files {@linkplain StoredFile#asSent as they were sent}. */
    public Upload asSent() {
        return withFiles(files.stream().map(StoredFile::asSent).toList());
    }

    public boolean late() {
        return dueAt != null && createdAt.toEpochMilli() > dueAt.toEpochMilli();
    }

    public long size() {
        return Sized.total(files);
    }

    /** The bytes of text that its sender added to the database. */
    public long textSize() {
        return TextSize.stored(fields)
                + TextSize.stored(sender.baseUrl())
                + (json == null ? 0 : json.getBytes(UTF_8).length)
                + files.stream().mapToLong(StoredFile::textSize).sum();
    }

    public Upload withoutText() {
        return new Upload(id, sender, createdAt, expiresAt, Map.of(), null, files, dueAt);
    }
}
