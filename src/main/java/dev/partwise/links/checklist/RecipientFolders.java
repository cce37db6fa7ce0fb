package dev.partwise.links.checklist;

import dev.partwise.files.download.SafeNames;
import dev.partwise.links.FolderPattern;
import dev.partwise.links.recipient.Contact;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.platform.text.CaseFolding;
import dev.partwise.platform.text.FilePaths;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Gives each recipient of a link a folder name that no other has, on any file system. */
final class RecipientFolders {
    /** It leaves room for a number within what a folder pattern takes. */
    private static final int MAX_BYTES = 180;

    private final Set<String> taken = new HashSet<>();
    private final Map<String, Integer> numbers = new HashMap<>();

    RecipientFolders(Stream<Recipient> others) {
        others.forEach(other -> taken.add(CaseFolding.fold(other.folder())));
    }

    String next(Contact contact) {
        String name = new SafeNames().nextFolder(FilePaths.shorten(FolderPattern.segment(contact.name()), MAX_BYTES));
        String folder = name;
        while (!taken.add(CaseFolding.fold(folder))) {
            folder = name + " (" + numbers.merge(CaseFolding.fold(name), 2, (last, first) -> last + 1) + ")";
        }
        return folder;
    }
}
