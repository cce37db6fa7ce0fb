package dev.partwise.files.download;

import dev.partwise.platform.text.CaseFolding;
import dev.partwise.platform.text.FilePaths;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/** Gives files unique paths that no system reads as a device name or as leading out of the target folder. */
public final class SafeNames {
    private static final Pattern DEVICE =
            Pattern.compile("(?i)(con|prn|aux|nul|conin\\$|conout\\$|(com|lpt)[0-9¹²³]) *(\\..*)?");

    /** In UTF-8 bytes. It leaves room for a number within the usual limit of 255. */
    private static final int LONGEST = 240;

    /** Both maps are keyed by the parent's number and the case-folded name, since many systems ignore case. */
    private final Map<String, Integer> copies = new HashMap<>();

    private final Map<String, Folder> folders = new HashMap<>();

    private record Folder(int number, int copy) {}

    /** Returns a unique name for the next file with this path. */
    public String next(String path) {
        StringJoiner name = new StringJoiner("/");
        int parent = enter(FilePaths.parentOf(path), name);
        String last = safe(FilePaths.lastSegment(path));
        return name.add(numbered(last, takeNumber(parent, last))).toString();
    }

    /** Returns the name of the folder with this path. Call it before adding files, and no file takes that name. */
    public String folder(String path) {
        StringJoiner name = new StringJoiner("/");
        enter(path, name);
        return name.toString();
    }

    /** Whether a file with this path would get a number because of a folder. */
    public boolean isFolder(String path) {
        int parent = enter(FilePaths.parentOf(path), new StringJoiner("/"));
        return folders.containsKey(key(parent, safe(FilePaths.lastSegment(path))));
    }

    /** Adds the names of the folder and its parents, and returns its number. */
    private int enter(String path, StringJoiner name) {
        int parent = 0;
        for (String given : path.isEmpty() ? new String[0] : path.split("/", -1)) {
            String segment = safe(given);
            Folder folder = folders.get(key(parent, segment));
            if (folder == null) {
                folder = new Folder(folders.size() + 1, takeNumber(parent, segment));
                folders.put(key(parent, segment), folder);
            }
            name.add(numbered(segment, folder.copy()));
            parent = folder.number();
        }
        return parent;
    }

    /** Returns a unique name for a new top-level folder. A dot in it does not start an extension. */
    public String nextFolder(String name) {
        String folder = safe(name);
        int copy = copies.merge(key(0, folder), 1, Integer::sum);
        return copy == 1 ? folder : nextFolder(FilePaths.shorten(folder, LONGEST - 20) + " (" + copy + ")");
    }

    /** Takes the first free one of "a.txt", "a (2).txt" and so on, and returns its number. */
    private int takeNumber(int parent, String segment) {
        int copy = copies.merge(key(parent, segment), 1, Integer::sum);
        while (copy > 1 && copies.putIfAbsent(key(parent, numbered(segment, copy)), 1) != null) {
            copy = copies.merge(key(parent, segment), 1, Integer::sum);
        }
        return copy;
    }

    private static String key(int parent, String segment) {
        return parent + "/" + CaseFolding.fold(segment);
    }

    private static String numbered(String segment, int copy) {
        int dot = FilePaths.extensionAt(segment);
        return copy == 1 ? segment : segment.substring(0, dot) + " (" + copy + ")" + segment.substring(dot);
    }

    /** Windows forbids these characters in a name, and drops trailing dots and spaces. */
    private static String safe(String segment) {
        String name = FilePaths.shorten(segment.replaceAll("[<>:\"|?*\\\\]", "_"), LONGEST)
                .replaceFirst("[. ]$", "_");
        return DEVICE.matcher(name).matches() ? "_" + name : name;
    }
}
