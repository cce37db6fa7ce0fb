package dev.partwise.protocol.api;

import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.catalog.UploadFilter;
import dev.partwise.files.catalog.UploadSearch;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.query.ListParameters;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.text.Durations;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Percent;
import dev.partwise.platform.text.TextSize;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.StatedTimes;
import dev.partwise.upload.body.reader.BodyReader;
import dev.partwise.upload.body.reader.Params;
import dev.partwise.upload.commit.UploadRequests;
import dev.partwise.upload.commit.UploadResult;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.json.JsonMapper;

/** The API routes that create, list, change and delete uploads. */
@RestController
final class UploadController {
    private final UploadRequests uploadRequests;
    private final Database db;
    private final UploadCatalog uploads;
    private final UploadSearch search;
    private final Tree tree;
    private final Deletions deletions;
    private final JsonMapper json;
    private final Limits limits;
    private final Events events;

    UploadController(
            UploadRequests uploadRequests,
            Database db,
            UploadCatalog uploads,
            UploadSearch search,
            Tree tree,
            Deletions deletions,
            JsonMapper json,
            Settings settings,
            Events events) {
        this.events = events;
        this.uploadRequests = uploadRequests;
        this.db = db;
        this.uploads = uploads;
        this.search = search;
        this.tree = tree;
        this.deletions = deletions;
        this.json = json;
        this.limits = settings.limits();
    }

    @PostMapping("/api/uploads")
    void create(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        respond(caller, uploadRequests.take(caller, request), response);
    }

    @PutMapping("/files/**")
    void put(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        String path = FilePaths.ofRoute(request);
        if (path.isEmpty() || request.getRequestURI().endsWith("/")) {
            throw ErrorCode.INVALID_REQUEST.problem("The URL names no file. Use PUT /files/NAME.");
        }
        if (request.getHeader("Content-Range") != null) {
            throw ErrorCode.INVALID_REQUEST.problem("PUT stores whole files only. Remove Content-Range.");
        }
        Instant stated = StatedTimes.ofSeconds(StatedTimes.HEADER, request.getHeader(StatedTimes.HEADER));
        PutCondition condition = PutCondition.of(request);
        UploadResult result = uploadRequests.take(
                caller,
                request,
                staging ->
                        StatedTimes.apply(BodyReader.readFile(BodyRequest.of(request), path, limits, staging), stated),
                () -> condition.check(tree, caller.owner(), path));
        Upload upload = result.upload();
        if (upload != null) {
            response.setHeader("ETag", upload.files().get(0).etag());
        }
        if (stated != null) {
            response.setHeader(StatedTimes.HEADER, "accepted");
        }
        respond(caller, result, response);
    }

    /** Writes the JSON directly. On these busy routes, Spring's search for a converter would take longer than that. */
    private void respond(Caller caller, UploadResult result, HttpServletResponse response) throws IOException {
        Upload upload = result.upload();
        response.setContentType(MediaType.APPLICATION_JSON_VALUE);
        if (upload != null) {
            response.setStatus(HttpServletResponse.SC_CREATED);
            response.setHeader("Location", caller.baseUrl() + "/api/uploads/" + upload.id());
        }
        json.writeValue(
                response.getOutputStream(),
                upload == null ? result.progress() : upload.view(upload.sender().baseUrl(), result.shareUrl()));
    }

    @GetMapping("/api/uploads")
    @ListParameters({"field.NAME", "field", "request"})
    Map<String, @Nullable Object> list(
            Caller caller,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor,
            HttpServletRequest request) {
        UploadFilter filter = UploadFilter.of(Percent.decodeQuery(request.getQueryString()));
        return search.find(caller.owner(), filter, Paging.of(limit, cursor))
                .map(upload -> upload.view(caller.baseUrl()))
                .named("uploads");
    }

    @GetMapping("/api/uploads/{id}")
    Upload.View get(Caller caller, @PathVariable String id) {
        return uploads.get(caller.owner(), id).view(caller.baseUrl());
    }

    @PatchMapping("/api/uploads/{id}")
    Upload.View confirm(Caller caller, @PathVariable String id, HttpServletRequest request) throws IOException {
        Params params = Params.read(request, limits, "expires_in", "fields");
        Duration lifetime = Durations.parse("expires_in", params.text("expires_in"));
        Map<String, List<String>> changes = params.fields("fields");
        // This read reserves the memory, which the database's writer thread cannot do.
        uploads.get(caller.owner(), id);
        return db.write(caller.owner(), () -> {
                    Upload before = uploads.get(caller.owner(), id);
                    Instant expiresAt = !params.has("expires_in")
                            ? before.expiresAt()
                            : lifetime == null ? null : db.now().plus(lifetime);
                    if (expiresAt != null && (before.expiresAt() == null || expiresAt.isBefore(before.expiresAt()))) {
                        caller.role()
                                .require(
                                        Role.MANAGER,
                                        "make stored files expire sooner, since that erases them for good");
                    }
                    Map<String, List<String>> fields = merge(before.fields(), changes);
                    if (before.sender().linkId() != null
                            && !fields.entrySet().containsAll(before.fields().entrySet())) {
                        caller.role()
                                .require(
                                        Role.MANAGER,
                                        "change or remove the fields of a received upload, since that erases a sender's answers for good");
                    }
                    uploads.confirm(before, expiresAt, fields);
                    Upload after = new Upload(
                            id,
                            before.sender(),
                            before.createdAt(),
                            expiresAt,
                            fields,
                            before.json(),
                            before.files(),
                            before.dueAt());
                    events.publish(new Event(Event.UPDATED, db.now(), caller, after.view(caller.baseUrl())));
                    return after;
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

    @DeleteMapping("/api/uploads/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void deleteUpload(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response) {
        TrashController.mention(deletions.deleteUpload(caller, id, Disposal.of(request)), response);
    }
}
