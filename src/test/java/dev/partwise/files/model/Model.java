package dev.partwise.files.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** One account's files and trash as the docs describe them, in plain maps. It shares no code with the server. */
final class Model {
    /** A name's versions, oldest first. It stays the same object wherever it goes. */
    static final class File {
        final List<Version> versions = new ArrayList<>();
        boolean received;

        Version current() {
            return versions.get(versions.size() - 1);
        }
    }

    static final class Version {
        final String id;
        final String upload;
        final String content;
        /** The last day on which it exists. */
        final int lastDay;

        long stored;
        long rank;
        File file;

        Version(String id, String upload, String content, int lastDay) {
            this.id = id;
            this.upload = upload;
            this.content = content;
            this.lastDay = lastDay;
        }
    }

    /** A version that left the tree without its file, and where it was. */
    record Loose(String path, Version version) {}

    /** What one delete took out of the tree, under the paths that it had. */
    static final class Item {
        final String kind;
        final String path;
        final int day;
        final NavigableSet<String> folders = new TreeSet<>();
        final SortedMap<String, File> files = new TreeMap<>();
        final List<Loose> loose = new ArrayList<>();
        String id;

        Item(String kind, String path, int day) {
            this.kind = kind;
            this.path = path;
            this.day = day;
        }

        Stream<Version> versions() {
            return Stream.concat(versionsOf(files), loose.stream().map(Loose::version));
        }
    }

    static final int FOREVER = Integer.MAX_VALUE;
    static final int TRASH_DAYS = 30;

    final NavigableSet<String> folders = new TreeSet<>();
    final SortedMap<String, File> files = new TreeMap<>();
    /** Newest first. */
    final List<Item> trash = new ArrayList<>();
    /** The uploads that may be listed without a file. */
    final Set<String> savedOver = new HashSet<>();

    int day;

    private final UnaryOperator<String> pathOnServer;
    private long counter;

    /** Any free number is right for a taken name, so the model asks where the server put the file with an id. */
    Model(UnaryOperator<String> pathOnServer) {
        this.pathOnServer = pathOnServer;
    }

    static String parent(String path) {
        return path.substring(0, Math.max(0, path.lastIndexOf('/')));
    }

    static boolean below(String path, String folder) {
        return folder.isEmpty() || path.startsWith(folder + "/");
    }

    private static Stream<Version> versionsOf(Map<String, File> files) {
        return files.values().stream().flatMap(file -> file.versions.stream());
    }

    List<Version> versions() {
        return versionsOf(files).toList();
    }

    /** Null if the file is not in the tree. */
    String pathOf(File file) {
        return files.keySet().stream()
                .filter(path -> files.get(path) == file)
                .findAny()
                .orElse(null);
    }

    /** Each file's path by the one that a file system shows, where a file beside a folder has a number. */
    SortedMap<String, String> onDisk() {
        SortedMap<String, String> shown = new TreeMap<>();
        for (String path : files.keySet()) {
            String name = path;
            for (int number = 2;
                    folders.contains(name) || shown.containsKey(name) || (number > 2 && files.containsKey(name));
                    number++) {
                name = path.replaceFirst("(\\.[^./ ]+)?$", " (" + number + ")$1");
            }
            shown.put(name, path);
        }
        return shown;
    }

    void makeFolders(String path) {
        for (String folder = path; !folder.isEmpty(); folder = parent(folder)) {
            folders.add(folder);
        }
    }

    private static void checkNumbered(String given, String wanted, Set<String> taken) {
        String numbers = " \\(\\d+\\)(?=[^/]*$)";
        assertThat(given).as("the name for a second " + wanted).isNotIn(taken);
        assertThat(given.replaceAll(numbers, "")).isEqualTo(wanted.replaceAll(numbers, ""));
    }

    /** Puts the file at the path, or beside it with a number. */
    private void place(String path, File file) {
        String given = path;
        if (files.containsKey(path)) {
            given = pathOnServer.apply(file.current().id);
            checkNumbered(given, path, files.keySet());
        }
        makeFolders(parent(given));
        files.put(given, file);
    }

    private static File join(File file, Version version) {
        version.file = file;
        file.versions.add(version);
        file.versions.sort(Comparator.comparingLong(one -> one.rank));
        return file;
    }

    private static File alone(Version version, boolean received) {
        File file = new File();
        file.received = received;
        return join(file, version);
    }

    private Version stamp(Version version) {
        version.stored = ++counter;
        version.rank = counter;
        return version;
    }

    /** Stores the files of one request. */
    void store(List<String> paths, List<Version> versions, boolean received) {
        List<Runnable> numbered = new ArrayList<>();
        for (int i = 0; i < paths.size(); i++) {
            String path = paths.get(i);
            Version version = stamp(versions.get(i));
            File there = files.get(path);
            if (paths.indexOf(path) < i || (received && there != null)) {
                numbered.add(() -> place(path, alone(version, received)));
            } else if (there == null) {
                place(path, alone(version, received));
            } else if (there.received) {
                files.put(path, alone(version, false));
                numbered.add(() -> place(path, there));
            } else {
                join(there, version);
            }
        }
        numbered.forEach(Runnable::run);
    }

    /** A save over WebDAV. It replaces the current version, and keeps the older ones. */
    void save(String path, Version version) {
        replace(path, alone(stamp(version), false));
    }

    private void replace(String path, File newer) {
        File there = files.get(path);
        if (there == null) {
            place(path, newer);
            return;
        }
        Version replaced = there.versions.remove(there.versions.size() - 1);
        savedOver.add(replaced.upload);
        Item item = new Item("file", path, day);
        item.files.put(path, alone(replaced, there.received));
        trash.add(0, item);
        there.received = false;
        for (Version version : newer.versions) {
            version.rank = ++counter;
            join(there, version);
        }
    }

    /** Over WebDAV, moving a newer file onto another is how an editor saves. A received file is never a version. */
    void moveOverDav(String from, String to) {
        File there = files.get(to);
        File moved = files.get(from);
        if (there != null && !moved.received && moved.current().stored > there.current().stored) {
            replace(to, files.remove(from));
        } else {
            move(moved.current(), to);
        }
    }

    /** The current version takes the older ones along. Any other goes alone. */
    void move(Version version, String to) {
        File file = version.file;
        if (file.current() == version) {
            files.remove(pathOf(file));
        } else {
            file.versions.remove(version);
            file = alone(version, false);
        }
        if (files.containsKey(to)) {
            deleteFile(to, false);
        }
        place(to, file);
    }

    private Item cut(String folder) {
        Item item = new Item("folder", folder, day);
        folders.stream().filter(path -> below(path + "/", folder)).forEach(item.folders::add);
        files.keySet().stream()
                .filter(path -> below(path, folder))
                .forEach(path -> item.files.put(path, files.get(path)));
        folders.removeAll(item.folders);
        files.keySet().removeAll(item.files.keySet());
        return item;
    }

    private void paste(Item folder, String to) {
        folder.folders.forEach(path -> makeFolders(to + path.substring(folder.path.length())));
        folder.files.forEach((path, file) -> files.put(to + path.substring(folder.path.length()), file));
    }

    void moveFolder(String from, String to) {
        Item moved = cut(from);
        if (folders.contains(to)) {
            deleteFolder(to, false);
        }
        paste(moved, to);
    }

    private void discard(Item item, boolean permanent) {
        if (!permanent) {
            trash.add(0, item);
        }
    }

    void deleteFolder(String path, boolean permanent) {
        discard(cut(path), permanent);
    }

    void deleteFile(String path, boolean permanent) {
        Item item = new Item("file", path, day);
        item.files.put(path, files.remove(path));
        discard(item, permanent);
    }

    /** Deletes one version, or all that an upload still has. */
    void deleteVersions(String kind, List<Version> versions, boolean permanent) {
        Item item = new Item(kind, pathOf(versions.get(0).file), day);
        versions.forEach(version -> item.loose.add(new Loose(pathOf(version.file), version)));
        versions.forEach(version -> version.file.versions.remove(version));
        files.values().removeIf(file -> file.versions.isEmpty());
        discard(item, permanent);
        if (permanent && kind.equals("upload")) {
            eraseUpload(versions.get(0).upload);
        }
    }

    /** Erasing an upload also erases those of its files that were deleted earlier. */
    private void eraseUpload(String upload) {
        for (Item item : trash) {
            item.files.values().forEach(file -> file.versions.removeIf(version -> version.upload.equals(upload)));
            item.files.values().removeIf(file -> file.versions.isEmpty());
            item.loose.removeIf(loose -> loose.version.upload.equals(upload));
        }
        trash.removeIf(
                item -> item.folders.isEmpty() && item.versions().findAny().isEmpty());
    }

    /** The path is the one that the server answered with. */
    void restore(Item item, String path) {
        trash.remove(item);
        if (item.kind.equals("folder")) {
            if (folders.contains(item.path)) {
                checkNumbered(path, item.path, folders);
            } else {
                assertThat(path).isEqualTo(item.path);
            }
            paste(item, path);
            return;
        }
        item.files.forEach(this::place);
        // Those whose names are free come first, so that no number takes one of these.
        List<Loose> inOrder = item.loose.stream()
                .sorted(Comparator.comparing(loose -> !loose.path.equals(pathOnServer.apply(loose.version.id))))
                .toList();
        for (Loose loose : inOrder) {
            File file = loose.version.file;
            if (pathOf(file) != null) {
                join(file, loose.version);
            } else {
                place(loose.path, file.versions.isEmpty() ? join(file, loose.version) : alone(loose.version, false));
            }
        }
        assertThat(path)
                .isIn(item.versions().map(version -> pathOf(version.file)).toList());
    }

    void makeCurrent(Version version) {
        version.file.versions.remove(version);
        version.rank = ++counter;
        join(version.file, version);
    }

    void pass(int days) {
        day += days;
        expire(files);
        for (Item item : trash) {
            expire(item.files);
            item.loose.removeIf(loose -> loose.version.lastDay < day);
        }
        trash.removeIf(item -> item.day + TRASH_DAYS <= day
                || (item.folders.isEmpty() && item.versions().findAny().isEmpty()));
    }

    private void expire(Map<String, File> among) {
        among.values().forEach(file -> file.versions.removeIf(version -> version.lastDay < day));
        among.values().removeIf(file -> file.versions.isEmpty());
    }
}
