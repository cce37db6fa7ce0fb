package dev.partwise.protocol.widget;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Numbers;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * The position of one request's bytes in their file, read from the widget's fields.
 *
 * @param size the size of the whole file
 * @param chunkSize the size of each chunk but the last
 */
record Chunk(
        Widget widget, String identifier, String path, long size, long chunkSize, long count, long start, long length) {
    private static final int MAX_CHUNKS = 200_000;
    private static final Pattern UUID = Pattern.compile("(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");

    /** {@code name} is the name of the request's file, which is used if the fields contain none. */
    static Chunk of(Map<String, List<String>> fields, @Nullable String name) {
        Widget widget = Widget.of(fields)
                .orElseThrow(
                        () -> ErrorCode.INVALID_REQUEST.problem("A chunk needs both its identifier and its number."));
        long size = number(fields, widget.size);
        long chunkSize = number(fields, widget.chunkSize);
        long count = number(fields, widget.count);
        long index = number(fields, widget.number) - widget.firstNumber();
        // Resumable.js and Flow.js may add the remainder to the last chunk.
        long whole = chunkSize == 0 ? 0 : size / chunkSize;
        if (chunkSize == 0
                || (count != Math.max(1, whole) && count != Math.max(1, (size + chunkSize - 1) / chunkSize))) {
            throw inconsistent(widget, count + " chunks of " + chunkSize + " bytes do not make a file of " + size);
        }
        if (index < 0 || index >= count) {
            throw inconsistent(widget, widget.number + " is out of range for " + count + " chunks");
        }
        if (count > MAX_CHUNKS) {
            throw ErrorCode.TOO_MANY_PARTS.problem("A file can have " + MAX_CHUNKS + " chunks. Make them larger.");
        }
        long start = index * chunkSize;
        long length = index == count - 1 ? size - start : chunkSize;
        String stated = widget == Widget.DROPZONE ? "dzchunkbyteoffset" : widget.field("CurrentChunkSize");
        if (fields.containsKey(stated) && number(fields, stated) != (widget == Widget.DROPZONE ? start : length)) {
            throw inconsistent(widget, stated + " does not fit the chunk's number");
        }
        String identifier = text(fields, widget.identifier);
        if (identifier.isBlank()) {
            throw inconsistent(widget, widget.identifier + " is empty");
        }
        String path = FilePaths.firstOf(
                FilePaths.unlessMissing(text(fields, widget.field("RelativePath"))),
                text(fields, widget.field("Filename")),
                name);
        return new Chunk(widget, identifier, path, size, chunkSize, count, start, length);
    }

    /** Resumable.js sends each field in the query and again in the body. */
    private static String text(Map<String, List<String>> fields, String name) {
        List<String> values = fields.getOrDefault(name, List.of(""));
        if (values.stream().distinct().count() > 1 && !name.matches(".*(Filename|RelativePath)")) {
            throw ErrorCode.INVALID_REQUEST.problem(name + " is given with two different values.");
        }
        return values.get(0);
    }

    private static long number(Map<String, List<String>> fields, String name) {
        return Numbers.whole(name, text(fields, name));
    }

    private static Problem inconsistent(Widget widget, String cause) {
        return ErrorCode.INVALID_REQUEST.problem("The chunk's fields are inconsistent: " + cause + "."
                + (widget == Widget.DROPZONE
                        ? " If Dropzone resizes or transforms files, turn chunking off: it sends their original size."
                        : ""));
    }

    /** The size and number of the file's chunks, on which all of them must agree. */
    String layout() {
        return chunkSize + " " + count;
    }

    /** Starts at 0. */
    int index() {
        return (int) (start / chunkSize);
    }

    long lastStart() {
        return (count - 1) * chunkSize;
    }

    void checkLength(long bytes) {
        if (bytes != length) {
            throw inconsistent(widget, "it has " + bytes + " bytes instead of " + length);
        }
    }

    /** Returns the fields without the widget's own, and without the duplicates that Resumable.js sends. */
    Map<String, List<String>> ownFields(Map<String, List<String>> fields) {
        Map<String, List<String>> own = new LinkedHashMap<>(fields);
        widget.fields().forEach(own::remove);
        if (fields.getOrDefault(widget.identifier, List.of()).size() == 2) {
            own.replaceAll((name, values) -> values.stream().distinct().toList());
        }
        return own;
    }

    /** Other identifiers are built from the size and the name's ASCII letters, so two files may share one. */
    boolean hasUniqueIdentifier() {
        return widget == Widget.DROPZONE || UUID.matcher(identifier).matches();
    }

    /**
     * A hash that all chunks of one file share. It omits the size for Dropzone, whose identifiers are unique, so that a
     * different size is reported as an error.
     */
    String key(Caller caller) {
        return DigestUtils.sha256Hex(JsonMapper.shared()
                .writeValueAsString(Arrays.asList(
                        caller.sendingAs(),
                        caller.sender().channel(),
                        identifier,
                        path,
                        widget == Widget.DROPZONE ? 0 : size)));
    }
}
