package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A bare tus client. */
public final class Tus {
    public static final String BYTES = "application/offset+octet-stream";

    private final Http http;
    private final String endpoint;

    public Tus(Http http) {
        this(http, "/api/tus/");
    }

    public Tus(Http http, String endpoint) {
        this.http = http.with("Tus-Resumable", "1.0.0");
        this.endpoint = endpoint;
    }

    public Http http() {
        return http;
    }

    /** The metadata is given as key, value, key, value. A negative length is deferred. */
    public Reply tryCreate(long length, String... metadata) {
        return http.send(
                "POST",
                endpoint,
                null,
                length < 0 ? "Upload-Defer-Length" : "Upload-Length",
                String.valueOf(length < 0 ? 1 : length),
                "Upload-Metadata",
                metadata(metadata));
    }

    /** Returns the upload's path, which is valid on any node. */
    public String create(long length, String... metadata) {
        return URI.create(tryCreate(length, metadata).expect(201).header("Location"))
                .getPath();
    }

    public static String metadata(String... pairs) {
        return IntStream.range(0, pairs.length / 2)
                .mapToObj(i -> (pairs[2 * i] + " " + Bytes.base64(pairs[2 * i + 1].getBytes(UTF_8))).strip())
                .collect(Collectors.joining(","));
    }

    public Reply patch(String upload, byte[] content, int from, int to, String... headers) {
        return http.with("Content-Type", BYTES)
                .with("Upload-Offset", String.valueOf(from))
                .send("PATCH", upload, Arrays.copyOfRange(content, from, to), headers);
    }

    /** A PATCH that declares all the rest, sends only up to there, and leaves the connection open. */
    public Wire hang(String upload, byte[] content, int from, int to) throws IOException {
        return http.open(
                        "PATCH",
                        upload,
                        "Content-Type",
                        BYTES,
                        "Upload-Offset",
                        String.valueOf(from),
                        "Content-Length",
                        String.valueOf(content.length - from))
                .send(Arrays.copyOfRange(content, from, to));
    }

    public Reply head(String upload) {
        return http.send("HEAD", upload, null);
    }

    public int offset(String upload) {
        return Integer.parseInt(head(upload).expect(200).header("Upload-Offset"));
    }

    /** Uploads a file to be held, and returns its value for _tus. */
    public String hold(String name, byte[] content) {
        String upload = create(content.length, "filename", name, "hold", "");
        patch(upload, content, 0, content.length).expect(204);
        return upload.substring(upload.lastIndexOf('/') + 1);
    }

    /** The content of the upload that a last reply names. */
    public byte[] stored(Reply last) {
        return http.get(http.get("/api/uploads/" + last.header("Partwise-Upload"))
                        .expect(200)
                        .at("/files/0/url"))
                .expect(200)
                .bytes();
    }
}
