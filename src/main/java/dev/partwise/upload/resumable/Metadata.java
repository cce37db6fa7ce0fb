package dev.partwise.upload.resumable;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.Durations;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.StatedTimes;
import dev.partwise.upload.commit.ShareOnUpload;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The pairs of an Upload-Metadata header. */
public record Metadata(Map<String, String> pairs) {
    /** The key that stands for the name of a form's part. It is a field of the upload too. */
    public static final String FIELD = "field";

    /** The metadata has to fit into the response headers of HEAD. */
    private static final int MAX_LENGTH = 6000;

    public static Metadata parse(String header) {
        if (header.length() > MAX_LENGTH) {
            throw ErrorCode.TOO_LARGE.problem(
                    "Upload-Metadata is longer than the limit of " + MAX_LENGTH + " characters.");
        }
        Map<String, String> pairs = new LinkedHashMap<>();
        for (String pair : header.split(",", -1)) {
            String[] halves = pair.strip().split(" +", 2);
            String key = Charsets.guess(halves[0].getBytes(ISO_8859_1), null);
            if (!key.isEmpty() && pairs.put(key, halves.length < 2 ? "" : decode(key, halves[1])) != null) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "Upload-Metadata has the key " + Problem.quote(key) + " twice.");
            }
        }
        return new Metadata(pairs);
    }

    private static String decode(String key, String base64) {
        try {
            return Charsets.guess(
                    Base64.getDecoder().decode(base64.replace('-', '+').replace('_', '/')), null);
        } catch (IllegalArgumentException e) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The value of " + Problem.quote(key) + " in Upload-Metadata is not base64.");
        }
    }

    public boolean hold() {
        return pairs.containsKey("hold");
    }

    public String path() {
        return FilePaths.firstOf(
                FilePaths.unlessMissing(pairs.get("relativePath")), pairs.get("filename"), pairs.get("name"));
    }

    /** The keys that neither name the file nor are options. */
    private Map<String, List<String>> fields() {
        Map<String, List<String>> fields = new LinkedHashMap<>();
        pairs.forEach((key, value) -> {
            boolean namesFile = key.equals("name") && value.equals(pairs.getOrDefault("filename", value));
            if (!namesFile && !key.matches("(?s)_.*|filename|relativePath|hold")) {
                fields.put(key, List.of(value));
            }
        });
        return fields;
    }

    FileDescription description() {
        // Only an upload begun under format 1 can have an ambiguous duration. It gets no expiry, so no data is lost.
        String expires = pairs.getOrDefault("_expires", "");
        List<Body.Option> options = new ArrayList<>(List.of(
                new Body.Option("_expires", Durations.isAmbiguous(expires) ? "" : expires, 0),
                new Body.Option(ShareOnUpload.OPTION, pairs.getOrDefault(ShareOnUpload.OPTION, ""), 0)));
        // lastModified is a field too, in which an application may keep anything.
        String modified = pairs.getOrDefault(StatedTimes.OPTION, pairs.getOrDefault("lastModified", ""));
        if (StatedTimes.isMillis(modified)) {
            options.add(new Body.Option(StatedTimes.OPTION, modified, 0));
        }
        String field = pairs.getOrDefault(FIELD, "");
        return new FileDescription(!field.isEmpty() ? field : hold() ? "file" : null, path(), fields(), options);
    }
}
