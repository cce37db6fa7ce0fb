package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds a multipart body as a browser would. */
public final class Form {
    public static final String BOUNDARY = "----TestBoundaryq7Lw";
    public static final String TYPE = "multipart/form-data; boundary=" + BOUNDARY;

    private final ByteArrayOutputStream parts = new ByteArrayOutputStream();

    public Form file(String name, byte[] content, String... headers) {
        return part("form-data; name=\"file\"; filename=\"" + name.replace("\"", "%22") + "\"", content, headers);
    }

    public Form file(String name, String content) {
        return file(name, content.getBytes(UTF_8));
    }

    public Form field(String name, String value) {
        return field(name, value.getBytes(UTF_8));
    }

    public Form field(String name, byte[] value, String... headers) {
        return part("form-data; name=\"" + name + "\"", value, headers);
    }

    public Form part(String disposition, byte[] content, String... headers) {
        String block = Stream.concat(Stream.of("Content-Disposition: " + disposition), Stream.of(headers))
                .collect(Collectors.joining("\r\n", "", "\r\n"));
        return raw(block.getBytes(UTF_8), content);
    }

    /** A part whose header lines are given with their line ends. */
    public Form raw(byte[] headers, byte[] content) {
        parts.writeBytes(Bytes.join("--" + BOUNDARY + "\r\n", headers, "\r\n", content, "\r\n"));
        return this;
    }

    public byte[] bytes() {
        return Bytes.join(parts.toByteArray(), "--" + BOUNDARY + "--\r\n");
    }
}
