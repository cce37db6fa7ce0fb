package dev.partwise.protocol.api;

import dev.partwise.files.activity.DownloadLog;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.search.FileFilter;
import dev.partwise.files.search.FileSearch;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.query.ListParameters;
import dev.partwise.platform.text.Percent;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.util.StreamUtils;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The API routes that list files, and describe or delete one by its id. */
@RestController
final class FileController {
    private final FileCatalog files;
    private final FileContents contents;

    private final JsonMapper json;

    private final FileSearch search;
    private final Deletions deletions;
    private final DownloadLog downloadLog;

    FileController(
            FileCatalog files,
            FileSearch search,
            FileContents contents,
            Deletions deletions,
            JsonMapper json,
            DownloadLog downloadLog) {
        this.downloadLog = downloadLog;
        this.search = search;
        this.files = files;
        this.contents = contents;

        this.deletions = deletions;
        this.json = json;
    }

    @GetMapping("/api/files")
    @ListParameters({
        "q",
        "glob",
        "type",
        "min_size",
        "max_size",
        "after",
        "before",
        "folder",
        "field.NAME",
        "field",
        "request"
    })
    Map<String, @Nullable Object> list(
            Caller caller,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor,
            HttpServletRequest request) {
        FileFilter filter = FileFilter.of(Percent.decodeQuery(request.getQueryString()));
        return search.find(caller.owner(), filter, Paging.of(limit, cursor))
                .map(file -> file.view(caller.baseUrl()))
                .named("files");
    }

    @GetMapping("/api/files/{id}")
    void get(
            Caller caller,
            @PathVariable String id,
            @RequestParam @Nullable String include,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        if (include != null && !include.equals("base64")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "include is " + Problem.quote(include) + ", but can only be base64.");
        }
        StoredFile file = files.get(caller.owner(), id);
        try (InputStream content = include == null ? null : contents.open(file)) {
            response.setContentType(MediaType.APPLICATION_JSON_VALUE);
            JsonGenerator out = json.createGenerator(StreamUtils.nonClosing(response.getOutputStream()))
                    .writeStartObject();
            JsonNode description = json.valueToTree(file.view(caller.baseUrl()));
            description.forEachEntry(out::writePOJOProperty);
            if (content != null) {
                downloadLog.add(request, file);
                out.writeName("base64_file").writeBinary(content, -1);
            }
            out.writeEndObject().close();
        }
    }

    @DeleteMapping("/api/files/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void deleteFile(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response) {
        TrashController.mention(deletions.deleteVersion(caller, id, Disposal.of(request)), response);
    }
}
