package dev.partwise.ui;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.catalog.FileCatalog;
import dev.partwise.catalog.FileFilter;
import dev.partwise.catalog.FileSearch;
import dev.partwise.catalog.StoredFile;
import dev.partwise.db.Paging;
import dev.partwise.download.Downloads;
import dev.partwise.download.Manner;
import dev.partwise.http.Caller;
import dev.partwise.image.Resizer;
import dev.partwise.problem.Code;
import dev.partwise.problem.Problem;
import dev.partwise.removal.Removal;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.springframework.http.HttpStatusCode;
import org.springframework.stereotype.Controller;
import org.springframework.util.StringUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** The list of files with its search, and the page of one file. */
@Controller
final class BrowsePages {
    private static final int PAGE = 48;
    private static final List<String> FILTERS =
            List.of("q", "glob", "type", "min_size", "max_size", "after", "before", "zone");

    private final FileCatalog files;
    private final FileSearch search;
    private final Removal removal;
    private final Previews previews;
    private final Downloads downloads;

    BrowsePages(FileCatalog files, FileSearch search, Removal removal, Previews previews, Downloads downloads) {
        this.files = files;
        this.search = search;
        this.removal = removal;
        this.previews = previews;
        this.downloads = downloads;
    }

    @GetMapping("/browse")
    ModelAndView browse(Caller caller, @RequestParam Map<String, String> parameters) {
        Map<String, String> asked = new TreeMap<>(parameters);
        asked.entrySet()
                .removeIf(entry ->
                        !FILTERS.contains(entry.getKey()) || entry.getValue().isEmpty());
        if (!asked.containsKey("after") && !asked.containsKey("before")) {
            asked.remove("zone");
        }
        String query = asked.entrySet().stream()
                .map(entry -> entry.getKey() + "=" + URLEncoder.encode(entry.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        ModelAndView page = new ModelAndView(
                "browse",
                Map.of(
                        "asked",
                        asked,
                        "query",
                        query,
                        "later",
                        parameters.containsKey("cursor"),
                        "pictured",
                        Resizer.TYPES));
        try {
            return page.addObject(
                    "found",
                    search.find(
                            caller.owner(),
                            FileFilter.of(inZone(withGlob(asked))),
                            Paging.of(PAGE, parameters.get("cursor"))));
        } catch (Problem problem) {
            page.setStatus(HttpStatusCode.valueOf(problem.status()));
            return page.addObject("problem", problem);
        }
    }

    /** The one search box takes a glob too. Without a slash, that matches a name in any folder. */
    private static Map<String, String> withGlob(Map<String, String> asked) {
        Map<String, String> filter = new HashMap<>(asked);
        String typed = asked.getOrDefault("q", "").strip();
        filter.put("q", typed.contains("*") ? "" : typed);
        if (typed.contains("*")) {
            filter.put("glob", typed.contains("/") ? typed : "**/" + typed);
        }
        return filter;
    }

    /** The page shows times in the reader's zone, so its days begin at the reader's midnight. */
    private static Map<String, String> inZone(Map<String, String> filter) {
        String zone = filter.remove("zone");
        if (zone != null) {
            try {
                for (String bound : List.of("after", "before")) {
                    filter.computeIfPresent(
                            bound,
                            (name, day) -> LocalDate.parse(day)
                                    .atStartOfDay(ZoneId.of(zone))
                                    .toInstant()
                                    .toString());
                }
            } catch (DateTimeException unknown) {
                // The filter reads them as UTC, or says what is wrong with them.
            }
        }
        return filter;
    }

    @GetMapping("/view/{id}")
    ModelAndView view(Caller caller, @PathVariable String id, @RequestParam Map<String, String> parameters)
            throws IOException {
        StoredFile file = files.get(caller.owner(), id);
        Map<String, Object> model = previews.of(file, parameters);
        int status = model.get("problem") instanceof Problem problem ? problem.status() : 200;
        return new ModelAndView("view", model, HttpStatusCode.valueOf(status))
                .addObject("file", file)
                .addObject("base", caller.baseUrl());
    }

    @GetMapping("/view/{id}/pdf")
    void pdf(Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        StoredFile file = files.get(caller.owner(), id);
        if (!file.contentType().equals("application/pdf")) {
            throw Code.NOT_FOUND.problem("The file " + Problem.quote(file.path()) + " is no PDF.");
        }
        downloads.send(file, Manner.SHOWN, request, response);
    }

    /** Goes back to the search from which the button was pressed. */
    @PostMapping("/view/{id}/delete")
    ModelAndView delete(Caller caller, @PathVariable String id, HttpServletRequest request) {
        removal.deleteFile(caller, id);
        return caller.seeOther(
                "/browse" + (StringUtils.hasLength(request.getQueryString()) ? "?" + request.getQueryString() : ""));
    }
}
