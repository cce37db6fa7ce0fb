package dev.partwise.files.model;

import static dev.partwise.files.model.Model.below;
import static dev.partwise.files.model.Model.parent;
import static dev.partwise.support.Drive.escape;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.model.Model.Item;
import dev.partwise.files.model.Model.Version;
import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.S3;
import dev.partwise.support.TestServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Makes random changes to an account, and the same ones to its model. */
final class Steps {
    private static final List<String> FOLDERS = List.of("a", "a", "box", "a/a", "box/a");
    private static final List<String> FILES =
            List.of("a", "a", "a", "a (2)", "b.txt", "b.txt", "a/a", "a/b.txt", "box/a");

    /** What was done. A version stands as its content, which is the seed and a number. */
    final List<String> log = new ArrayList<>();

    final Model model;

    private final TestServer server;
    private final Http http;
    private final Drive drive;
    private final Dav dav;
    private final S3 s3;
    private final String link;
    private final long seed;
    private final Random random;
    private int contents;

    Steps(S3 s3, long seed) {
        this.s3 = s3;
        this.server = s3.server();
        this.http = s3.api();
        this.drive = new Drive(http);
        this.dav = new Dav(http);
        this.link = http.postJson("/api/requests", Map.of("folder", "/", "expires_in", "never"))
                .expect(201)
                .at("/url");
        this.seed = seed;
        this.random = new Random(seed * 0x9E3779B97F4A7C15L);
        this.model = new Model(id -> http.get("/api/files/" + id).expect(200).at("/path"));
    }

    void takeOne() {
        // Requests that come quickly after each other can be taken for one save of an editor.
        server.later(Duration.ofMinutes(2));
        for (int before = log.size(); log.size() == before; ) {
            switch (random.nextInt(31)) {
                case 0, 1, 2, 3 -> put();
                case 4 -> upload(false);
                case 5, 6 -> upload(true);
                case 7, 8 -> save();
                case 9, 10 -> withAny(model.versions(), this::move);
                case 11 -> withAny(model.folders, this::moveFolder);
                case 12, 13 -> withAny(shown(), from -> transfer("MOVE", from));
                case 14 -> withAny(shown(), from -> transfer("COPY", from));
                case 15, 16 -> withAny(shown(), this::delete);
                case 17, 18 -> withAny(model.versions(), this::deleteVersionOrUpload);
                case 19, 20, 21, 22 -> withAny(model.trash, this::restore);
                case 23 -> withAny(model.versions(), this::makeCurrent);
                case 24 -> withAny(model.trash, this::erase);
                case 25, 26, 27 -> withAny(model.folders, this::putObject);
                case 28, 29 -> withAny(model.files.keySet(), this::deleteObject);
                default -> pass(oneIn(6) ? Model.TRASH_DAYS : 1);
            }
        }
    }

    private boolean oneIn(int count) {
        return random.nextInt(count) == 0;
    }

    private <T> T any(Collection<T> choices) {
        return List.copyOf(choices).get(random.nextInt(choices.size()));
    }

    private <T> void withAny(Collection<T> choices, Consumer<T> step) {
        if (!choices.isEmpty()) {
            step.accept(any(choices));
        }
    }

    /** The paths that WebDAV shows. */
    private List<String> shown() {
        return Stream.concat(model.folders.stream(), model.onDisk().keySet().stream())
                .toList();
    }

    private String target(List<String> usual, Collection<String> existing) {
        return any(existing.isEmpty() || random.nextBoolean() ? usual : existing);
    }

    /** Now and then it is an earlier one, so that versions share a blob. */
    private String content() {
        return seed + "#" + (contents > 0 && oneIn(8) ? 1 + random.nextInt(contents) : ++contents);
    }

    private String describe(Version version) {
        return version.content + " at " + model.pathOf(version.file);
    }

    private static Version version(JsonNode file, String content, int lastDay) {
        return new Version(file.get("id").asString(), file.get("upload_id").asString(), content, lastDay);
    }

    /** WebDAV's replies do not name what they stored. */
    private Version storedAt(String path, String content) {
        return drive.page(parent(path))
                .expect(200)
                .json()
                .get("files")
                .valueStream()
                .filter(file -> file.get("path").asString().equals(path))
                .map(file -> version(file, content, Model.FOREVER))
                .findAny()
                .orElseThrow(() -> new AssertionError("There is no file at " + path));
    }

    private int lastDay() {
        return oneIn(3) ? model.day + random.nextInt(2) : Model.FOREVER;
    }

    private String expiry(int lastDay) {
        return lastDay == Model.FOREVER ? "" : "?_expires=" + (24 * (lastDay - model.day) + 12) + "h";
    }

    private void put() {
        String path = target(FILES, model.files.keySet());
        String content = content();
        int lastDay = lastDay();
        log.add("PUT /files/" + path + expiry(lastDay) + " " + content);
        Reply reply = http.send("PUT", "/files/" + escape(path) + expiry(lastDay), content.getBytes(UTF_8));
        model.store(List.of(path), List.of(version(reply.expect(201).json().at("/files/0"), content, lastDay)), false);
    }

    private void upload(boolean received) {
        int count = random.nextInt(3) + (received ? 1 : 2);
        // Which file has "a (2)" is left open where one request asks for that name and causes it too.
        List<String> paths = Stream.generate(() -> any(FILES))
                .filter(path -> count == 1 || !path.endsWith(")"))
                .limit(count)
                .toList();
        List<String> texts = paths.stream().map(path -> content()).toList();
        int lastDay = received ? Model.FOREVER : lastDay();
        log.add((received ? "receive " : "upload" + expiry(lastDay) + " ") + paths + " " + texts);
        Form form = new Form();
        for (int i = 0; i < count; i++) {
            form.file(paths.get(i), texts.get(i));
        }
        (received ? server.http().post(link, form) : http.post("/api/uploads" + expiry(lastDay), form)).expect(201);
        JsonNode stored = http.get("/api/uploads?limit=1").json().at("/uploads/0/files");
        List<Version> versions = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            versions.add(version(stored.get(i), texts.get(i), lastDay));
        }
        model.store(paths, versions, received);
    }

    private boolean hasParent(String path) {
        return parent(path).isEmpty() || model.folders.contains(parent(path));
    }

    private void save() {
        String shown = target(FILES, model.onDisk().keySet());
        String path = model.onDisk().getOrDefault(shown, shown);
        String content = content();
        log.add("PUT /dav/" + shown + " " + content);
        Reply reply = dav.put(escape(shown), content);
        if (!hasParent(shown) || model.folders.contains(shown)) {
            reply.expect(hasParent(shown) ? 405 : 409);
        } else {
            reply.expect(model.files.containsKey(path) ? 204 : 201);
            model.save(path, storedAt(path, content));
        }
    }

    /** Into a folder that exists, since the model has none that go with their last file. */
    private void putObject(String folder) {
        String path = folder + "/" + any(List.of("a", "b.txt"));
        String content = content();
        boolean inParts = oneIn(3);
        log.add("S3 " + (inParts ? "multipart " : "PUT ") + path + " " + content);
        if (inParts) {
            String upload = s3.begin(path);
            s3.putPart(upload, 1, content).expect(200);
            s3.send("POST", upload, S3.partList(content)).expect(200);
        } else {
            s3.put(path, content).expect(200);
        }
        model.save(path, storedAt(path, content));
    }

    private void deleteObject(String path) {
        if (!parent(path).isEmpty()) {
            log.add("S3 DELETE " + path);
            s3.delete(path).expect(204);
            model.deleteFile(path, false);
        }
    }

    private void move(Version version) {
        String to = target(FILES, model.files.keySet());
        boolean overwrite = random.nextBoolean();
        if (to.equals(model.pathOf(version.file))) {
            return;
        }
        log.add("move " + describe(version) + " to " + to + (overwrite ? ", overwriting" : ""));
        boolean refused = model.files.containsKey(to) && !overwrite;
        drive.move(version.id, to, overwrite).expect(refused ? 409 : 200);
        if (!refused) {
            model.move(version, to);
        }
    }

    private void moveFolder(String from) {
        String to = target(FOLDERS, model.folders);
        boolean nested = below(from, to) || below(to, from);
        boolean overwrite = nested || random.nextBoolean();
        if (to.equals(from)) {
            return;
        }
        log.add("move " + from + "/ to " + to + "/" + (overwrite ? ", overwriting" : ""));
        int status = nested ? 400 : model.folders.contains(to) && !overwrite ? 409 : 200;
        drive.moveFolder(from, to, overwrite).expect(status);
        if (status == 200) {
            model.moveFolder(from, to);
        }
    }

    private void transfer(String method, String shownFrom) {
        boolean isFolder = model.folders.contains(shownFrom);
        Map<String, String> onDisk = model.onDisk();
        String shownTo = target(isFolder ? FOLDERS : FILES, shown());
        String from = onDisk.getOrDefault(shownFrom, shownFrom);
        String to = onDisk.getOrDefault(shownTo, shownTo);
        boolean overFolder = model.folders.contains(shownTo);
        boolean overFile = onDisk.containsKey(shownTo);
        boolean overwrite = !oneIn(4);
        // Replacing one of a file and a folder of one name with the other's kind has no result that WebDAV can show.
        boolean mixesKinds = isFolder ? !to.equals(shownTo) : overFolder && model.files.containsKey(to);
        if (mixesKinds || below(shownFrom + "/", shownTo) || below(shownTo, shownFrom)) {
            return;
        }
        log.add(method + " /dav/" + shownFrom + " to " + shownTo + (overwrite ? ", overwriting" : ""));
        int status = !hasParent(to) ? 409 : !overFolder && !overFile ? 201 : overwrite ? 204 : 412;
        dav.transfer(method, escape(shownFrom), escape(shownTo), "Overwrite", overwrite ? "T" : "F")
                .expect(status);
        if (status > 400) {
            return;
        }
        if (overFolder) {
            model.deleteFolder(to, false);
        } else if (overFile && isFolder) {
            model.deleteFile(to, false);
        }
        if (method.equals("COPY") && isFolder) {
            copyFolder(from, to);
        } else if (method.equals("COPY")) {
            copy(from, to);
        } else if (isFolder) {
            model.moveFolder(from, to);
        } else {
            model.moveOverDav(from, to);
        }
    }

    private void copy(String from, String to) {
        model.save(to, storedAt(to, model.files.get(from).current().content));
    }

    private void copyFolder(String from, String to) {
        List.copyOf(model.folders).stream()
                .filter(path -> below(path + "/", from))
                .forEach(path -> model.makeFolders(to + path.substring(from.length())));
        List.copyOf(model.files.keySet()).stream()
                .filter(path -> below(path, from))
                .forEach(path -> copy(path, to + path.substring(from.length())));
    }

    private void delete(String shown) {
        boolean isFolder = model.folders.contains(shown);
        String path = model.onDisk().getOrDefault(shown, shown);
        String address = oneIn(3) ? "/dav/" + shown : (isFolder ? "/api/folders/" : "/files/") + path;
        boolean permanent = delete(escape(address), address);
        if (isFolder) {
            model.deleteFolder(path, permanent);
        } else {
            model.deleteFile(path, permanent);
        }
    }

    /** Returns whether it skipped the trash. */
    private boolean delete(String address, String description) {
        String query = oneIn(5) ? "?permanent=true" : "";
        log.add("DELETE " + description + query);
        http.delete(address + query).expect(204);
        return !query.isEmpty();
    }

    private void deleteVersionOrUpload(Version version) {
        if (random.nextBoolean()) {
            boolean permanent = delete("/api/files/" + version.id, "version " + describe(version));
            model.deleteVersions("file", List.of(version), permanent);
        } else {
            List<Version> all = model.versions().stream()
                    .filter(one -> one.upload.equals(version.upload))
                    .sorted(Comparator.comparingLong(one -> one.stored))
                    .toList();
            boolean permanent = delete("/api/uploads/" + version.upload, "upload of " + describe(version));
            model.deleteVersions("upload", all, permanent);
        }
    }

    private static String describe(Item item) {
        return item.kind + " " + item.path + " "
                + item.versions().map(version -> version.content).toList();
    }

    private void restore(Item item) {
        log.add("restore " + describe(item));
        Reply reply = http.send("POST", "/api/trash/" + item.id + "/restore", null);
        model.restore(item, reply.expect(200).at("/path"));
    }

    private void makeCurrent(Version version) {
        log.add("make current " + describe(version));
        http.send("POST", "/api/files/" + version.id + "/restore", null).expect(200);
        model.makeCurrent(version);
    }

    private void erase(Item item) {
        boolean all = oneIn(4);
        log.add(all ? "empty the trash" : "erase " + describe(item));
        http.delete(all ? "/api/trash" : "/api/trash/" + item.id).expect(204);
        model.trash.removeIf(one -> all || one == item);
    }

    private void pass(int days) {
        log.add("wait " + days + "d");
        server.later(Duration.ofDays(days));
        model.pass(days);
    }
}
