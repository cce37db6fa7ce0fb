package dev.partwise.upload.body;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.io.MeteredInput;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.text.TextSize;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;

/** Checks one request against the size and count limits, and reserves memory for it. */
public final class BodyLimits {
    private final Limits limits;
    private final Memory memory = Memory.current();
    private long text;
    private int parts;

    public BodyLimits(Limits limits) {
        this.limits = limits;
    }

    public void checkFileSize(String what, long size) {
        check(what, size, limits.fileSize(), "file-size");
    }

    public void checkRequestSize(long size) {
        check("The request", size, limits.requestSize(), "request-size");
    }

    public void checkPartHeader(String part, long size) {
        check("The header block of " + part, size, limits.partHeader(), "part-header");
    }

    public void checkJsonDepth(int depth) {
        if (depth > limits.jsonDepth()) {
            throw ErrorCode.TOO_LARGE.problem("The JSON is nested deeper than the limit of " + limits.jsonDepth()
                    + " levels (partwise.limits.json-depth).");
        }
    }

    /** Counts bytes that are not file content. */
    public void addText(long bytes) {
        text += bytes;
        if (text > limits.textSize().toBytes()) {
            throw ErrorCode.TOO_LARGE.problem(
                    "The fields, headers and JSON of the request are larger than the limit of "
                            + Sizes.format(limits.textSize().toBytes())
                            + " (partwise.limits.text-size). Send large content as a file: curl -F file=@FILE.");
        }
        memory.reserve(bytes * Memory.COPIES);
    }

    /** Reserves more memory if the decoded text needs more than its length in bytes suggested. */
    public void reserveMemory(Map<String, List<String>> fields, @Nullable String json) {
        memory.reserve(Math.max(0, TextSize.inMemory(fields, json) - text * Memory.COPIES));
    }

    public void addPart() {
        checkParts(++parts);
        memory.reserve(Memory.PER_PART);
    }

    public void checkParts(int count) {
        if (count > limits.parts()) {
            throw ErrorCode.TOO_MANY_PARTS.problem("The request has more than the limit of " + limits.parts()
                    + " parts (partwise.limits.parts). Split it into several requests.");
        }
    }

    /** Reads a stream to its end, counting it as text. */
    public byte[] readText(InputStream in) throws IOException {
        long before = text;
        return new MeteredInput(in, total -> addText(before + total - text)).readAllBytes();
    }

    private static void check(String what, long size, DataSize limit, String setting) {
        if (size > limit.toBytes()) {
            throw ErrorCode.TOO_LARGE.problem(what + " is larger than the limit of " + Sizes.format(limit.toBytes())
                    + " (partwise.limits." + setting + ").");
        }
    }
}
