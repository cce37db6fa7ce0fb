package dev.partwise.upload.resumable;

import dev.partwise.platform.error.Code;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.text.Lifetimes;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.commit.HeldFiles;
import dev.partwise.upload.commit.Sharing;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * All that is known of a file in pieces, beside its bytes.
 *
 * @param field the form's field that it came in
 */
public record Description(
        @Nullable String field, String path, Map<String, List<String>> fields, List<Body.Option> options) {
    /** It is read for every piece. */
    private static final int LONGEST = 64 * 1024;

    public static Description of(@Nullable String field, String path, Body body) {
        // Whatever is wrong with it is said now, not after the last byte.
        body.options("_expires").forEach(option -> Lifetimes.parse(option.name(), option.value()));
        if (!body.options(HeldFiles.OPTION).isEmpty()) {
            throw Code.INVALID_REQUEST.problem("A file in chunks cannot name others with _tus.");
        }
        return new Description(field, path, body.fields(), body.options());
    }

    static Description parse(String json) {
        return JsonMapper.shared().readValue(json, Description.class);
    }

    public String toJson() {
        String json = JsonMapper.shared().writeValueAsString(this);
        if (json.length() > LONGEST) {
            throw Code.TOO_LARGE.problem(
                    "The fields of a file in chunks can have " + Sizes.format(LONGEST) + " in all.");
        }
        return json;
    }

    Description withoutShare() {
        return new Description(
                field,
                path,
                fields,
                options.stream()
                        .filter(option -> !option.name().equals(Sharing.OPTION))
                        .toList());
    }

    public Description at(String otherPath) {
        return new Description(field, otherPath, fields, options);
    }

    /** Without its options too. */
    public Description withoutFields() {
        return new Description(field, path, Map.of(), List.of());
    }

    /** With those of the other's fields that this one lacks, and with its options if this one has none. */
    public Description plus(Description other) {
        Map<String, List<String>> all = new LinkedHashMap<>(fields);
        other.fields.forEach(all::putIfAbsent);
        return new Description(field, path, all, options.isEmpty() ? other.options : options);
    }

    Body around(BodyFile file) {
        return new Body("raw", fields, null, List.of(file), options);
    }
}
