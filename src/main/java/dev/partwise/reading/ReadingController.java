package dev.partwise.reading;

import dev.partwise.catalog.FileCatalog;
import dev.partwise.http.Caller;
import dev.partwise.text.FilePaths;
import dev.partwise.text.Percent;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** Readings over the API. */
@RestController
final class ReadingController {
    private final FileCatalog files;
    private final Readings readings;

    ReadingController(FileCatalog files, Readings readings) {
        this.files = files;
        this.readings = readings;
    }

    @GetMapping({
        "/api/files/{id}/lines",
        "/api/files/{id}/rows",
        "/api/files/{id}/properties",
        "/api/files/{id}/records"
    })
    void read(
            Caller caller,
            @PathVariable String id,
            @RequestParam Map<String, String> parameters,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        // A map keeps only the first of a repeated parameter.
        parameters.computeIfPresent("null", (name, first) -> String.join(",", request.getParameterValues(name)));
        String kind =
                Percent.decode(FilePaths.lastSegment(request.getRequestURI()).split(";", 2)[0]);
        try (InputStream reading = readings.read(files.get(caller.owner(), id), kind, parameters)) {
            response.setContentType("application/json");
            reading.transferTo(response.getOutputStream());
        }
    }
}
