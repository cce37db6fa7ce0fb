package dev.partwise.protocol.api;

import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.text.Durations;
import dev.partwise.platform.text.TextSize;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Lets an upload's owner say how long it stays and what its fields are. */
@RestController
final class ConfirmController {
    private final Database db;
    private final UploadCatalog uploads;
    private final Limits limits;

    ConfirmController(Database db, UploadCatalog uploads, Settings settings) {
        this.db = db;
        this.uploads = uploads;
        this.limits = settings.limits();
    }

    @PatchMapping("/api/uploads/{id}")
    Upload.View confirm(Caller caller, @PathVariable String id, HttpServletRequest request) throws IOException {
        Params params = Params.read(request, limits, "expires_in", "fields");
        Duration lifetime = Durations.parse("expires_in", params.text("expires_in"));
        Map<String, List<String>> changes = params.fields("fields");
        // Draws the memory, which the writer's thread cannot.
        uploads.get(caller.owner(), id);
        return db.write(caller.owner(), () -> {
                    Upload before = uploads.get(caller.owner(), id);
                    Instant expiresAt = !params.has("expires_in")
                            ? before.expiresAt()
                            : lifetime == null ? null : Rows.now().plus(lifetime);
                    Map<String, List<String>> fields = merge(before.fields(), changes);
                    uploads.confirm(before, expiresAt, fields);
                    return new Upload(
                            id, before.sender(), before.createdAt(), expiresAt, fields, before.json(), before.files());
                })
                .view(caller.baseUrl());
    }

    private Map<String, List<String>> merge(Map<String, List<String>> before, Map<String, List<String>> changes) {
        Map<String, List<String>> fields = new LinkedHashMap<>(before);
        fields.putAll(changes);
        fields.values().removeIf(List::isEmpty);
        if (TextSize.stored(fields)
                > Math.max(TextSize.stored(before), limits.textSize().toBytes())) {
            throw ErrorCode.TOO_LARGE.problem("An upload's fields can have "
                    + Sizes.format(limits.textSize().toBytes()) + " in all (partwise.limits.text-size).");
        }
        return fields;
    }
}
