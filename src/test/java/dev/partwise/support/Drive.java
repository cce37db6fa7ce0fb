package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** An account's tree, over the API. */
public record Drive(Http http) {
    public static Drive fresh() {
        return new Drive(Guarded.newUser(""));
    }

    public static String escape(String path) {
        return Http.encode(path).replace("%2F", "/");
    }

    /** Returns the file's id. */
    public String put(String path, String content) {
        return http.send("PUT", "/files/" + escape(path), content.getBytes(UTF_8))
                .expect(201)
                .at("/files/0/id");
    }

    /** Sends files with these contents through a new request link to the top, and returns their ids. */
    public List<String> receive(String path, String... contents) {
        String link = http.postJson("/api/requests", Map.of("folder", "/")).at("/url");
        Form form = new Form();
        for (String content : contents) {
            form.file(path, content);
        }
        new Http(http.base()).post(link, form).expect(201);
        return http.get("/api/uploads?limit=1")
                .json()
                .at("/uploads/0/files")
                .valueStream()
                .map(file -> file.get("id").asString())
                .toList();
    }

    public Reply page(String folder) {
        return http.get("/api/folders/" + escape(folder));
    }

    /** What is in the folder, in order, folders with a slash. */
    public List<String> names(String folder) {
        return names(folder, "limit=1000");
    }

    public List<String> names(String folder, String query) {
        List<String> names = new ArrayList<>();
        for (String cursor = ""; cursor != null; ) {
            Reply page = http.get("/api/folders/" + escape(folder) + "?" + query + "&cursor=" + cursor)
                    .expect(200);
            page.each("folders", "name").forEach(name -> names.add(name + "/"));
            names.addAll(page.each("files", "name"));
            cursor = page.json().get("next").isNull() ? null : page.at("/next");
        }
        return names;
    }

    public String text(String path) {
        return http.get("/files/" + escape(path)).expect(200).text();
    }

    public Reply delete(String path) {
        return http.delete("/files/" + escape(path));
    }

    public Reply move(String id, String path, boolean overwrite) {
        return http.patchJson("/api/files/" + id, Map.of("path", path, "overwrite", overwrite));
    }

    public Reply moveFolder(String from, String to, boolean overwrite) {
        return http.patchJson("/api/folders/" + escape(from), Map.of("path", to, "overwrite", overwrite));
    }

    public List<String> versions(String id) {
        return http.get("/api/files/" + id + "/versions").expect(200).each("files", "id");
    }

    /** The trash's items, newest first, each as its kind and its path. */
    public List<String> trash() {
        return http.get("/api/trash?limit=1000")
                .json()
                .get("items")
                .valueStream()
                .map(item ->
                        item.get("kind").asString() + " " + item.get("path").asString())
                .toList();
    }

    /** Restores what a delete or a move has put into the trash. */
    public Reply undo(Reply deletion) {
        return http.send("POST", "/api/trash/" + deletion.header("Partwise-Trash") + "/restore", null);
    }

    public long used() {
        return Long.parseLong(http.get("/api/account").at("/used"));
    }

    /** A zip's texts by name. */
    public static Map<String, String> unzip(Reply reply) throws IOException {
        return unzip(reply.expect(200).bytes());
    }

    /** It fails for a name that stands twice. */
    public static Map<String, String> unzip(byte[] bytes) throws IOException {
        Map<String, String> entries = new HashMap<>();
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(bytes))) {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                assertThat(entries.put(entry.getName(), new String(zip.readAllBytes(), UTF_8)))
                        .isNull();
            }
        }
        return entries;
    }
}
