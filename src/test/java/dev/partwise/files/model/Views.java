package dev.partwise.files.model;

import static dev.partwise.files.model.Model.below;
import static dev.partwise.files.model.Model.parent;
import static dev.partwise.support.Drive.escape;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.files.model.Model.Item;
import dev.partwise.files.model.Model.Version;
import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.S3;
import java.io.IOException;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Compares every way of looking at an account with its model. */
final class Views {
    private final Http http;
    private final Drive drive;
    private final Dav dav;
    private final S3 s3;
    private final Model model;
    private final LongSupplier blobs;
    private final Set<String> pathsSeen = new HashSet<>();
    private int day;

    Views(S3 s3, Model model, LongSupplier blobs) {
        this.s3 = s3;
        this.http = s3.api();
        this.drive = new Drive(http);
        this.dav = new Dav(http);
        this.model = model;
        this.blobs = blobs;
    }

    void check() throws IOException {
        checkFolder("");
        model.folders.forEach(this::checkFolder);
        checkFiles();
        checkSearch("", path -> true);
        checkSearch("&q=b.txt", path -> path.contains("b.txt"));
        checkSearch("&q=box", path -> path.contains("box"));
        checkSearch("&folder=a", path -> below(path, "a"));
        checkUploads();
        // Until the next sweep, what has expired counts in the totals, and its number is not free on a file system.
        if (day == model.day) {
            checkTotals();
        } else {
            eventually(this::checkTotals);
            day = model.day;
        }
        checkDavFolder("");
        model.folders.forEach(this::checkDavFolder);
        model.onDisk()
                .forEach((shown, path) -> assertThat(dav.read(escape(shown)))
                        .as("/dav/" + shown)
                        .isEqualTo(model.files.get(path).current().content));
        checkZip();
        model.folders.stream().filter(path -> parent(path).isEmpty()).forEach(this::checkBucket);
        long distinct = Stream.concat(
                        model.versions().stream(), model.trash.stream().flatMap(Item::versions))
                .map(version -> version.content)
                .distinct()
                .count();
        eventually(() -> assertThat(blobs.getAsLong()).as("blobs").isEqualTo(distinct));
    }

    private static void eventually(Runnable check) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .pollInSameThread()
                .untilAsserted(check::run);
    }

    private static List<String> lines(JsonNode list, String... members) {
        return list.valueStream()
                .map(one -> String.join(
                        " ",
                        Stream.of(members).map(name -> one.get(name).asString()).toList()))
                .toList();
    }

    private void checkFolder(String folder) {
        Predicate<String> inside = path -> parent(path).equals(folder);
        JsonNode page = http.get("/api/folders/" + escape(folder) + "?limit=1000")
                .expect(200)
                .json();
        List<String> folders = model.folders.stream().filter(inside).toList();
        assertThat(lines(page.get("folders"), "path"))
                .as("folders in /" + folder)
                .containsExactlyInAnyOrderElementsOf(folders);
        assertThat(lines(page.get("files"), "path", "id"))
                .as("files in /" + folder)
                .containsExactlyInAnyOrderElementsOf(model.files.keySet().stream()
                        .filter(inside)
                        .map(path -> path + " " + model.files.get(path).current().id)
                        .toList());
    }

    private void checkDavFolder(String folder) {
        Predicate<String> inside = path -> parent(path).equals(folder);
        List<String> shown = new ArrayList<>(List.of(folder.isEmpty() ? "" : folder + "/"));
        model.folders.stream().filter(inside).forEach(path -> shown.add(path + "/"));
        model.onDisk().keySet().stream().filter(inside).forEach(shown::add);
        assertThat(dav.list(escape(shown.get(0))))
                .map(href -> URLDecoder.decode(href, UTF_8).substring("/dav/".length()))
                .as("WebDAV's /" + folder)
                .containsExactlyInAnyOrderElementsOf(shown);
    }

    /** A folder with nothing in it is a key too. */
    private void checkBucket(String bucket) {
        List<String> paths = Stream.concat(
                        model.files.keySet().stream(), model.folders.stream().map(path -> path + "/"))
                .toList();
        assertThat(s3.keys(bucket))
                .as("the keys of " + bucket)
                .isEqualTo(paths.stream()
                        .filter(path -> below(path, bucket) && !path.equals(bucket + "/"))
                        .filter(path -> !path.endsWith("/")
                                || paths.stream()
                                                .filter(other -> other.startsWith(path))
                                                .count()
                                        == 1)
                        .map(path -> path.substring(bucket.length() + 1))
                        .sorted()
                        .toList());
    }

    private void checkFiles() {
        model.files.forEach((path, file) -> {
            assertThat(drive.text(path)).as("/files/" + path).isEqualTo(file.current().content);
            if (file.versions.size() > 1) {
                List<String> newestFirst = new ArrayList<>();
                file.versions.forEach(version -> newestFirst.add(0, version.id));
                assertThat(drive.versions(file.current().id))
                        .as("versions of " + path)
                        .isEqualTo(newestFirst);
            }
        });
        pathsSeen.removeAll(model.files.keySet());
        for (String gone : pathsSeen) {
            assertThat(http.get("/files/" + escape(gone)).status())
                    .as("/files/" + gone)
                    .isEqualTo(404);
        }
        pathsSeen.clear();
        pathsSeen.addAll(model.files.keySet());
    }

    private List<String> versionsAt(Predicate<String> paths) {
        return model.versions().stream()
                .filter(version -> paths.test(model.pathOf(version.file)))
                .map(version -> model.pathOf(version.file) + " " + version.id)
                .toList();
    }

    private void checkSearch(String query, Predicate<String> matches) {
        JsonNode found = http.get("/api/files?limit=1000" + query).expect(200).json();
        assertThat(lines(found.get("files"), "path", "id"))
                .as("/api/files?" + query)
                .containsExactlyInAnyOrderElementsOf(versionsAt(matches));
    }

    private void checkUploads() {
        List<String> listed = new ArrayList<>();
        for (JsonNode upload : http.get("/api/uploads?limit=1000").json().get("uploads")) {
            listed.addAll(lines(upload.get("files"), "path", "id"));
            if (upload.get("files").isEmpty()) {
                assertThat(upload.get("id").asString())
                        .as("an upload without files")
                        .isIn(model.savedOver);
            }
        }
        assertThat(listed).as("the uploads' files").containsExactlyInAnyOrderElementsOf(versionsAt(path -> true));
    }

    private void checkZip() throws IOException {
        Map<String, String> expected = new HashMap<>();
        model.onDisk()
                .forEach((shown, path) ->
                        expected.put(shown, model.files.get(path).current().content));
        model.folders.forEach(path -> expected.put(path + "/", ""));
        Map<String, String> zipped = Drive.unzip(http.get("/api/folders/?format=zip"));
        // A folder with something in it needs no entry of its own.
        for (String path : List.copyOf(zipped.keySet())) {
            for (String folder = parent(path); !folder.isEmpty(); folder = parent(folder)) {
                zipped.put(folder + "/", "");
            }
        }
        assertThat(zipped).as("the zip").isEqualTo(expected);
    }

    private static long size(Stream<Version> versions) {
        return versions.mapToLong(version -> version.content.length()).sum();
    }

    private void checkTotals() {
        assertThat(drive.used()).as("used bytes").isEqualTo(size(model.versions().stream()));
        Reply trash = http.get("/api/trash?limit=1000").expect(200);
        assertThat(lines(trash.json().get("items"), "kind", "path", "size"))
                .as("the trash")
                .isEqualTo(model.trash.stream()
                        .map(item -> item.kind + " " + item.path + " " + size(item.versions()))
                        .toList());
        List<String> ids = trash.each("items", "id");
        for (int i = 0; i < ids.size(); i++) {
            Item item = model.trash.get(i);
            assertThat(item.id).as("the id of " + item.path + " in the trash").isIn(null, ids.get(i));
            item.id = ids.get(i);
        }
    }
}
