package dev.partwise.links;

import dev.partwise.files.mediatype.TypePatterns;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.CrossOriginFilter;
import dev.partwise.platform.text.Durations;
import dev.partwise.upload.body.reader.Params;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriComponentsBuilder;
import tools.jackson.databind.JsonNode;

/**
 * The rules of a request link. The component names are stored as JSON.
 *
 * @param keepFor a duration, as it was given
 */
public record UploadRules(
        @Nullable String folder,
        Map<String, String> fields,
        List<String> allowTypes,
        @Nullable Long maxFileSize,
        List<String> allowedOrigins,
        @Nullable String keepFor,
        @Nullable String redirect,
        @Nullable Long maxPerHour) {
    static final UploadRules NONE = new UploadRules(null, Map.of(), List.of(), null, List.of(), null, null, null);
    static final List<String> MEMBERS = List.of(
            "folder",
            "fields",
            "allow_types",
            "max_file_size",
            "allowed_origins",
            "keep_for",
            "redirect",
            "max_per_hour");

    private static final int MAX_URL_LENGTH = 2000;

    /** Returns a copy in which the given parameters replace the current values. */
    UploadRules with(Params params) {
        return new UploadRules(
                params.has("folder") ? readFolder(params.text("folder").strip()) : folder,
                params.has("fields") ? readFields(params) : fields,
                params.has("allow_types") ? readTypes(params.list("allow_types")) : allowTypes,
                params.has("max_file_size") ? positiveBytes(params, "max_file_size") : maxFileSize,
                params.has("allowed_origins")
                        ? params.list("allowed_origins").stream()
                                .map(UploadRules::readOrigin)
                                .toList()
                        : allowedOrigins,
                params.has("keep_for") ? readDuration(params.text("keep_for").strip()) : keepFor,
                params.has("redirect") ? readRedirect(params.text("redirect").strip()) : redirect,
                params.has("max_per_hour") ? params.count("max_per_hour") : maxPerHour);
    }

    private static @Nullable String readFolder(String pattern) {
        return pattern.isEmpty() ? null : FolderPattern.checked(pattern);
    }

    private static Map<String, String> readFields(Params params) {
        Map<String, String> fixed = new LinkedHashMap<>();
        JsonNode given = params.json("fields");
        if (given != null) {
            given.forEachEntry((name, value) -> {
                if (value.isContainer() || value.isNull()) {
                    throw ErrorCode.INVALID_REQUEST.problem(
                            "fields needs a string as the value of " + Problem.quote(name) + ".");
                }
            });
        }
        params.fields("fields").forEach((name, values) -> fixed.put(name, values.get(0)));
        return fixed;
    }

    static List<String> readTypes(List<String> types) {
        try {
            return new TypePatterns(types).isEmpty() ? List.of() : types;
        } catch (IllegalArgumentException e) {
            throw ErrorCode.INVALID_REQUEST.problem("In allow_types, " + e.getMessage() + ".");
        }
    }

    static @Nullable Long positiveBytes(Params params, String name) {
        Long bytes = params.bytes(name);
        if (bytes != null && bytes == 0) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " must be at least 1. Leave it out for no limit.");
        }
        return bytes;
    }

    private static String readOrigin(String origin) {
        if (!origin.matches("[a-zA-Z][\\w+.-]*://([\\w.-]+|\\[[\\p{XDigit}:.]+])(:\\d{1,5})?/?")) {
            throw ErrorCode.INVALID_REQUEST.problem("allowed_origins contains " + Problem.quote(origin)
                    + ". Write https://app.example.org, in ASCII, with no path and no wildcard.");
        }
        return CrossOriginFilter.origin(origin);
    }

    private static @Nullable String readDuration(String duration) {
        return Durations.parse("keep_for", duration) == null ? null : duration;
    }

    private static @Nullable String readRedirect(String url) {
        if (url.isEmpty()) {
            return null;
        }
        try {
            String ascii = new URI(url).toASCIIString();
            if (ascii.length() <= MAX_URL_LENGTH
                    && url.matches("(?i)https?://([\\w.-]+|\\[[\\p{XDigit}:.]+])(:\\d{1,5})?([/?#].*)?")) {
                return ascii;
            }
        } catch (URISyntaxException malformed) {
            // Refused below.
        }
        throw ErrorCode.INVALID_REQUEST.problem(
                "redirect is " + Problem.quote(url) + ". Give an absolute URL such as https://app.example.org/done.");
    }

    /** Returns the URL to redirect a browser to after its upload is stored, if the link has one. */
    public Optional<String> redirectFor(String uploadId) {
        return Optional.ofNullable(redirect)
                .map(url -> UriComponentsBuilder.fromUriString(url)
                        .replaceQueryParam("upload_id", uploadId)
                        .build()
                        .toUriString());
    }

    void addTo(Map<String, @Nullable Object> view) {
        view.put("folder", folder);
        view.put("fields", fields);
        view.put("allow_types", allowTypes);
        view.put("max_file_size", maxFileSize);
        view.put("allowed_origins", allowedOrigins);
        view.put("keep_for", keepFor != null && keepFor.matches("\\d+") ? (Object) Long.valueOf(keepFor) : keepFor);
        view.put("redirect", redirect);
        view.put("max_per_hour", maxPerHour);
    }
}
