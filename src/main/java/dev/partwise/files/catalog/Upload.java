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
 * What one request brought, as the catalog holds it.
 *
 * @param json the request's JSON value as text
 */
public record Upload(
        String id,
        Sender sender,
        Instant createdAt,
        @Nullable Instant expiresAt,
        Map<String, List<String>> fields,
        @Nullable String json,
        List<StoredFile> files) {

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
            String shareUrl) {}

    /** With the addresses at which its sender reached the service. */
    public View view() {
        return view(sender.baseUrl());
    }

    public View view(String base) {
        return view(base, null);
    }

    /** Only the reply to the upload itself names its share link. */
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
                shareUrl);
    }

    Upload withFiles(List<StoredFile> others) {
        return new Upload(id, sender, createdAt, expiresAt, fields, json, others);
    }

    /** With its files {@linkplain StoredFile#asSent as they were sent}. */
    public Upload asSent() {
        return withFiles(files.stream().map(StoredFile::asSent).toList());
    }

    public boolean isExpired() {
        return expiresAt != null && !expiresAt.isAfter(Instant.now());
    }

    public long size() {
        return Sized.total(files);
    }

    /** The bytes of all that its sender put into the catalog. */
    public long textSize() {
        return TextSize.stored(fields)
                + TextSize.stored(sender.baseUrl())
                + (json == null ? 0 : json.getBytes(UTF_8).length)
                + files.stream().mapToLong(StoredFile::textSize).sum();
    }

    public Upload withoutText() {
        return new Upload(id, sender, createdAt, expiresAt, Map.of(), null, files);
    }
}
