package dev.partwise.ui.activity;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.accounts.LoginMode;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.accounts.space.Spaces;
import dev.partwise.files.activity.Activity;
import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.ActivitySearch;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.text.Times;
import jakarta.servlet.http.HttpServletRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatusCode;
import org.springframework.stereotype.Controller;
import org.springframework.util.StringUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.util.UriUtils;

/** The pages of a space's activity and of the administrator's record. */
@Controller
final class ActivityPages {
    private static final Map<String, String> NOUNS =
            Map.of("share", "Share link", "request", "Request link", "key", "Signing key");
    private static final Map<String, String> LABELS = Map.of(
            "upload.completed", "File uploaded",
            "file.moved", "File moved or renamed",
            "folder.moved", "Folder moved or renamed",
            "member.updated", "Role changed",
            "login.succeeded", "Login",
            "login.failed", "Failed login");

    private final ActivitySearch search;
    private final SpaceSentences sentences;
    private final Memberships memberships;
    private final Spaces spaces;
    private final LoginMode mode;

    ActivityPages(
            ActivitySearch search, SpaceSentences sentences, Memberships memberships, Spaces spaces, LoginMode mode) {
        this.search = search;
        this.sentences = sentences;
        this.memberships = memberships;
        this.spaces = spaces;
        this.mode = mode;
    }

    @GetMapping("/activity")
    ModelAndView ofSpace(Caller caller, @RequestParam Map<String, String> parameters) {
        boolean shared = caller.isInSharedSpace();
        return page(
                        "/activity",
                        only(parameters, "file", "link", "type", "actor", "after", "before", "zone"),
                        parameters.get("cursor"),
                        (filters, paging) -> sentences.find(caller.owner(), filters, paging))
                .addObject("audit", false)
                .addObject("types", labels(Activity.TYPES, shared))
                .addObject(
                        "people",
                        memberships.people(caller.owner()).values().stream()
                                .map(Memberships.Person::name)
                                .sorted()
                                .toList());
    }

    @GetMapping("/account/audit")
    ModelAndView audit(Caller caller, @RequestParam Map<String, String> parameters, HttpServletRequest request) {
        mode.requireAccounts();
        return page(
                        "/account/audit",
                        only(parameters, "type", "actor", "after", "before", "zone"),
                        parameters.get("cursor"),
                        (filters, paging) ->
                                search.find(ActivityLog.AUDIT, filters, paging).map(AuditSentences::of))
                .addObject("audit", true)
                .addObject("types", labels(Activity.AUDIT_TYPES, spaces.any(caller, Credential.of(request))));
    }

    private static ModelAndView page(
            String route,
            Map<String, String> asked,
            @Nullable String cursor,
            BiFunction<Map<String, String>, Paging, Paging.Page<Sentence>> find) {
        Map<String, String> filters = Times.inZone(asked);
        ModelAndView page = new ModelAndView("activity", "asked", asked)
                .addObject("route", route)
                .addObject("first", address(route, asked))
                .addObject("later", cursor != null)
                .addObject("csv", address(route.equals("/activity") ? "/api/activity" : "/api/audit", filters));
        try {
            return page.addObject("records", find.apply(filters, Paging.of(null, cursor)));
        } catch (Problem problem) {
            page.setStatus(HttpStatusCode.valueOf(problem.status()));
            return page.addObject("problem", problem);
        }
    }

    /** The fields that are filled in. The zone matters only to a date. */
    private static Map<String, String> only(Map<String, String> parameters, String... names) {
        Map<String, String> asked = new TreeMap<>();
        Stream.of(names)
                .filter(name -> !parameters.getOrDefault(name, "").isBlank())
                .forEach(name ->
                        asked.put(name, parameters.getOrDefault(name, "").strip()));
        if (!asked.containsKey("after") && !asked.containsKey("before")) {
            asked.remove("zone");
        }
        return asked;
    }

    private static String address(String route, Map<String, String> parameters) {
        return parameters.isEmpty()
                ? route
                : parameters.entrySet().stream()
                        .map(pair -> pair.getKey() + "=" + UriUtils.encode(pair.getValue(), UTF_8))
                        .collect(Collectors.joining("&", route + "?", ""));
    }

    /** The types that can occur, by what the filter calls them, such as "File deleted". */
    private static Map<String, String> labels(List<String> types, boolean withSpaces) {
        Map<String, String> labels = new LinkedHashMap<>();
        for (String type : types) {
            String[] words = type.split("\\.", 2);
            if (withSpaces || !words[0].matches("space|member")) {
                String noun = NOUNS.getOrDefault(words[0], StringUtils.capitalize(words[0]));
                labels.put(type, LABELS.getOrDefault(type, noun + " " + words[1].replace("updated", "changed")));
            }
        }
        return labels;
    }
}
