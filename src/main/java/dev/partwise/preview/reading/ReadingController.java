package dev.partwise.preview.reading;

import dev.partwise.files.activity.DownloadLog;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.query.ListParameters;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** The API routes that read a file as lines, rows, properties or records. */
@RestController
final class ReadingController {
    private final FileCatalog files;
    private final Readings readings;
    private final DownloadLog downloadLog;

    ReadingController(FileCatalog files, Readings readings, DownloadLog downloadLog) {
        this.downloadLog = downloadLog;
        this.files = files;
        this.readings = readings;
    }

    @GetMapping("/api/files/{id}/lines")
    @ListParameters({"offset", "limit", "encoding", "contains", "sort"})
    void lines(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        send(files.get(caller.owner(), id), "lines", request, response);
    }

    @GetMapping("/api/files/{id}/rows")
    @ListParameters({
        "offset",
        "limit",
        "encoding",
        "delimiter",
        "quote",
        "escape",
        "title_rows",
        "header",
        "row_names",
        "types",
        "decimal",
        "null",
        "sheet"
    })
    void rows(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        send(files.get(caller.owner(), id), "rows", request, response);
    }

    @GetMapping("/api/files/{id}/properties")
    @ListParameters({"offset", "limit", "encoding", "syntax"})
    void properties(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        send(files.get(caller.owner(), id), "properties", request, response);
    }

    @GetMapping("/api/files/{id}/records")
    @ListParameters({"offset", "limit", "encoding"})
    void records(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        send(files.get(caller.owner(), id), "records", request, response);
    }

    private void send(StoredFile file, String kind, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Map<String, String> parameters = new HashMap<>();
        request.getParameterMap()
                .forEach((name, values) ->
                        parameters.put(name, name.equals("null") ? String.join(",", values) : values[0]));
        try (InputStream reading = readings.read(file, kind, parameters)) {
            downloadLog.addPart(request, file);
            response.setContentType("application/json");
            reading.transferTo(response.getOutputStream());
        }
    }
}
