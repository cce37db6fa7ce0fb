package dev.partwise.upload.body;

import dev.partwise.platform.text.FilePaths;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * The decoded body of a request.
 *
 * @param type multipart, json, urlencoded, raw or empty
 * @param json the JSON value as text, without its file contents
 * @param files in the order in which they were written to the {@link FileSink}
 * @param options the fields whose names start with an underscore
 */
public record Body(
        String type,
        Map<String, List<String>> fields,
        @Nullable String json,
        List<BodyFile> files,
        List<Option> options) {

    /** An option, and the number of files that preceded it in the request. */
    public record Option(String name, String value, int filesBefore) {}

    public List<Option> options(String name) {
        return options.stream().filter(option -> option.name().equals(name)).toList();
    }

    /** The first value of a field, or "". */
    public String field(String name) {
        return fields.getOrDefault(name, List.of("")).get(0);
    }

    /** Returns a hash that is equal for two requests with the same content, however they were encoded. */
    public String fingerprint() {
        MessageDigest digest = DigestUtils.getSha256Digest();
        List<String> sortedOptions = options.stream()
                .sorted(Comparator.comparing(Option::name))
                .map(option -> option.name() + "=" + option.value()
                        + (option.name().equals("_tus") ? "@" + option.filesBefore() : ""))
                .toList();
        JsonMapper.shared()
                .writeValue(
                        new DigestOutputStream(OutputStream.nullOutputStream(), digest),
                        Arrays.asList(new TreeMap<>(fields), json, files, sortedOptions));
        return HexFormat.of().formatHex(digest.digest());
    }

    /** Applies the folder that Uppy sends in the field relativePath to the file's path. The field is kept. */
    public Body withFolder() {
        String relative = field("relativePath");
        if (files.size() != 1 || relative.isEmpty() || relative.length() > FilePaths.MAX_LENGTH) {
            return this;
        }
        String path = FilePaths.clean(relative);
        return path.endsWith("/" + FilePaths.lastSegment(files.get(0).path()))
                ? with(fields, List.of(files.get(0).at(path)))
                : this;
    }

    public Body with(Map<String, List<String>> otherFields, List<BodyFile> otherFiles) {
        return new Body(type, otherFields, json, otherFiles, options);
    }
}
