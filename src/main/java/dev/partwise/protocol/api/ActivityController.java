package dev.partwise.protocol.api;

import dev.partwise.files.activity.Activity;
import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.ActivitySearch;
import dev.partwise.files.download.CsvDownload;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.query.ListParameters;
import dev.partwise.platform.io.Memory;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** The API routes for a space's activity, and for the administrator's record. */
@RestController
final class ActivityController {
    private static final int CSV_PAGE = 500;

    private final ActivitySearch search;

    ActivityController(ActivitySearch search) {
        this.search = search;
    }

    @GetMapping("/api/activity")
    @ListParameters({"file", "link", "type", "actor", "after", "before", "format"})
    @Nullable
    Object ofSpace(
            Caller caller,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor,
            @RequestParam Map<String, String> filters,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        return list(caller.owner(), filters, Paging.of(limit, cursor), request, response);
    }

    @GetMapping("/api/audit")
    @ListParameters({"type", "actor", "after", "before", "format"})
    @Nullable
    Object audit(
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor,
            @RequestParam Map<String, String> filters,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        return list(ActivityLog.AUDIT, filters, Paging.of(limit, cursor), request, response);
    }

    private @Nullable Object list(
            String space,
            Map<String, String> filters,
            Paging paging,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        request.getParameterMap().forEach((name, values) -> {
            if (values.length > 1 && !name.startsWith("_")) {
                throw ErrorCode.INVALID_REQUEST.problem("Give " + Problem.quote(name) + " only once.");
            }
        });
        String format = filters.getOrDefault("format", "");
        if (!format.matches("|json|csv")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "format is " + Problem.quote(format) + ", but can only be json or csv.");
        }
        if (!format.equals("csv")) {
            return search.find(space, filters, paging).named("activity");
        }
        CsvDownload.send("activity", table -> write(space, filters, paging, table), request, response);
        return null;
    }

    /** A spreadsheet has all records, unless the request sets a limit. */
    private void write(String space, Map<String, String> filters, Paging first, CsvDownload table) throws IOException {
        table.row(Stream.of(
                "Time (UTC)",
                "Type",
                "Actor type",
                "Actor",
                "Token",
                "Path",
                "Previous path",
                "File id",
                "Upload id",
                "Link id",
                "Details"));
        boolean limited = filters.containsKey("limit");
        for (Paging paging = limited ? first : new Paging(CSV_PAGE, first.before()); paging != null; ) {
            try (Memory.Scope scope = Memory.current().scope()) {
                Paging.Page<Activity> page = search.find(space, filters, paging);
                for (Activity one : page.items()) {
                    table.row(Stream.<@Nullable Object>of(
                            one.at(),
                            one.type(),
                            one.actor().type(),
                            one.actor().name(),
                            one.actor().token(),
                            one.path(),
                            one.previousPath(),
                            one.fileId(),
                            one.uploadId(),
                            one.linkId(),
                            one.details()));
                }
                paging = limited || page.next() == null ? null : Paging.of(CSV_PAGE, page.next());
            }
        }
    }
}
