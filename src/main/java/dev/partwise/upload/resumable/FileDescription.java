package dev.partwise.upload.resumable;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.text.Durations;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.StatedTimes;
import dev.partwise.upload.commit.HeldFiles;
import dev.partwise.upload.commit.ShareOnUpload;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * The path, fields and options of a resumable upload.
 *
 * @param field the form field in which the file was sent
 */
public record FileDescription(
        @Nullable String field, String path, Map<String, List<String>> fields, List<Body.Option> options) {
    /** The JSON is limited because it is read for every chunk. */
    private static final int MAX_LENGTH = 64 * 1024;

    public static FileDescription of(@Nullable String field, String path, Body body) {
        // Report invalid options now, not after the last byte.
        body.options("_expires").forEach(option -> Durations.parse(option.name(), option.value()));
        if (!body.options(HeldFiles.OPTION).isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("A chunked upload cannot name other files with _tus.");
        }
        return new FileDescription(field, path, body.fields(), body.options());
    }

    static FileDescription parse(String json) {
        return JsonMapper.shared().readValue(json, FileDescription.class);
    }

    public String toJson() {
        String json = JsonMapper.shared().writeValueAsString(this);
        if (json.length() > MAX_LENGTH) {
            throw ErrorCode.TOO_LARGE.problem(
                    "The fields of a chunked upload are limited to " + Sizes.format(MAX_LENGTH) + " in all.");
        }
        return json;
    }

    FileDescription withoutShare() {
        return new FileDescription(
                field,
                path,
                fields,
                options.stream()
                        .filter(option -> !option.name().equals(ShareOnUpload.OPTION))
                        .toList());
    }

    public FileDescription at(String otherPath) {
        return new FileDescription(field, otherPath, fields, options);
    }

    /** Removes the options too. */
    public FileDescription withoutFields() {
        return new FileDescription(field, path, Map.of(), List.of());
    }

    /** Adds the other's fields that this one lacks, and the other's options if this one has none. */
    public FileDescription mergedWith(FileDescription other) {
        Map<String, List<String>> all = new LinkedHashMap<>(fields);
        other.fields.forEach(all::putIfAbsent);
        return new FileDescription(field, path, all, options.isEmpty() ? other.options : options);
    }

    Body toBody(BodyFile file) {
        return StatedTimes.applyOptions(new Body("raw", fields, null, List.of(file), options));
    }
}
