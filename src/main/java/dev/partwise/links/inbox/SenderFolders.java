package dev.partwise.links.inbox;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.download.SafeNames;
import dev.partwise.files.tree.Names;
import dev.partwise.links.FolderPattern;
import dev.partwise.links.checklist.RecipientProgress;
import dev.partwise.links.request.ReceivedPaths;
import dev.partwise.platform.text.CaseFolding;
import dev.partwise.platform.text.FilePaths;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

/** Gives each sender a folder of their own in a link's zip. */
final class SenderFolders {
    private static final Pattern DEFAULT_FOLDER = Pattern.compile("^" + FolderPattern.RECEIVED + "/[^/]+/");

    private final ReceivedUploads.Source link;
    private final SenderNumbers numbers;
    private final SafeNames names = new SafeNames();
    private final Set<String> personal = new HashSet<>();
    private final Map<String, String> bySender = new HashMap<>();

    SenderFolders(ReceivedUploads.Source link, SenderNumbers numbers) {
        this.link = link;
        this.numbers = numbers;
        link.recipients().values().stream()
                .map(progress -> progress.recipient().folder())
                .filter(folder -> !folder.isEmpty())
                .forEach(folder -> personal.add(CaseFolding.fold(names.nextFolder(folder))));
    }

    /**
     * The folder of an upload's files in the zip.
     *
     * @param inside turns a file and its stored path into its path within that folder
     */
    record Folder(String name, BiFunction<StoredFile, String, String> inside) {
        String pathFor(StoredFile file) {
            // The number that a file got because another sender had used its name means nothing in this sender's
            // folder.
            String sentName = file.asSent().filename();
            String path = Names.withoutNumber(file.filename()).equals(sentName)
                    ? FilePaths.join(FilePaths.parentOf(file.path()), sentName)
                    : file.path();
            return name + "/" + inside.apply(file, path);
        }
    }

    /** Call once for each upload, oldest first. An upload without a sender's name gets its own folder. */
    Folder of(Upload upload) {
        RecipientProgress progress = link.recipients().get(upload.sender().recipientId());
        if (progress != null) {
            String own = progress.recipient().folder();
            return new Folder(
                    own, (file, path) -> path.endsWith("/" + file.sentPath()) ? file.sentPath() : below(own, path));
        }
        LinkHistory.Version version = link.timeline().at(upload.createdAt());
        Answers answers = new Answers(version.questions(), upload.fields(), null);
        String pattern = version.folder();
        if (answers.sender().isEmpty()) {
            return new Folder(
                    names.nextFolder("Upload " + numbers.of(upload.id(), "")),
                    pattern == null ? SenderFolders::withoutDefault : (file, path) -> path);
        }
        String name = bySender.computeIfAbsent(answers.identity(), sender -> {
            String typed = new SafeNames().nextFolder(FolderPattern.segment(answers.sender()));
            int number = numbers.of(sender, typed);
            String folder = personal.contains(CaseFolding.fold(typed)) ? ReceivedPaths.unverified(typed) : typed;
            return names.nextFolder(number == 1 ? folder : folder + " (" + number + ")");
        });
        if (pattern == null) {
            return new Folder(name, SenderFolders::withoutDefault);
        }
        // The link's own folder would only repeat the sender's name.
        String prefix = new FolderPattern(pattern)
                .pathFor("x", upload.fields(), upload.id(), upload.createdAt())
                .replaceFirst("x$", "");
        return new Folder(
                name,
                (file, path) -> path.startsWith(prefix)
                        ? path.substring(prefix.length())
                        : path.contains(ReceivedPaths.unverified("")) ? file.sentPath() : path);
    }

    private static String withoutDefault(StoredFile file, String path) {
        return file.sentPath().equals(path)
                ? path
                : DEFAULT_FOLDER.matcher(path).replaceFirst("");
    }

    /** For a file that its owner has renamed or moved. */
    private static String below(String folder, String path) {
        int at = ("/" + path).indexOf("/" + folder + "/");
        return at < 0 ? FilePaths.lastSegment(path) : path.substring(at + folder.length() + 1);
    }
}
