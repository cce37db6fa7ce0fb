package dev.partwise.links.inbox;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.download.SafeNames;
import dev.partwise.files.tree.Names;
import dev.partwise.links.FolderPattern;
import dev.partwise.platform.text.FilePaths;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gives each sender a folder of their own in a link's zip. */
final class SenderFolders {
    private static final Pattern DEFAULT_FOLDER = Pattern.compile("^" + FolderPattern.RECEIVED + "/[^/]+/");

    private final ReceivedUploads.Source link;
    private final SafeNames names = new SafeNames();
    private final Map<String, String> bySender = new HashMap<>();
    private int unnamed;

    SenderFolders(ReceivedUploads.Source link) {
        this.link = link;
    }

    /**
     * The folder of an upload's files in the zip.
     *
     * @param prefixToRemove the link's folder, which would only repeat the sender's name, or null if it has none
     */
    record Folder(String name, @Nullable String prefixToRemove) {
        String pathFor(StoredFile file) {
            // The number that a file got because another sender had used its name means nothing in this sender's
            // folder.
            String sentName = file.asSent().filename();
            String path = Names.withoutNumber(file.filename()).equals(sentName)
                    ? FilePaths.join(FilePaths.parentOf(file.path()), sentName)
                    : file.path();
            if (prefixToRemove != null) {
                return name + "/" + (path.startsWith(prefixToRemove) ? path.substring(prefixToRemove.length()) : path);
            }
            return name + "/"
                    + (file.sentPath().equals(path)
                            ? path
                            : DEFAULT_FOLDER.matcher(path).replaceFirst(""));
        }
    }

    /** Call once for each upload, oldest first. An upload without a sender's name gets its own folder. */
    Folder of(Upload upload) {
        Answers answers = new Answers(link.questions(), upload.fields());
        if (answers.sender().isEmpty()) {
            return new Folder(names.nextFolder("Upload " + ++unnamed), link.folder() == null ? null : "");
        }
        return new Folder(
                bySender.computeIfAbsent(
                        answers.identity(), sender -> names.nextFolder(FolderPattern.segment(answers.sender()))),
                link.folder() == null
                        ? null
                        : new FolderPattern(link.folder())
                                .pathFor("x", upload.fields(), upload.id(), upload.createdAt())
                                .replaceFirst("x$", ""));
    }
}
