package dev.partwise.links.request;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.links.FileRequest;
import dev.partwise.links.FolderPattern;
import dev.partwise.links.recipient.Recipient;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.text.CaseFolding;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides where a link's files go. Each recipient has a folder, into which no other sender can put anything. */
public final class ReceivedPaths {
    private static final String NAME = "name";

    private final FileRequest link;
    private final RecipientRows recipients;
    private @Nullable Set<String> personal;

    ReceivedPaths(FileRequest link, RecipientRows recipients) {
        this.link = link;
        this.recipients = recipients;
    }

    /** The folder of someone who has used the common URL and typed a recipient's name. */
    public static String unverified(String folder) {
        return folder + " (unverified)";
    }

    String of(String path, Map<String, List<String>> fields, String uploadId, Instant now) {
        Recipient recipient = link.recipient();
        if (new FolderPattern(requireNonNullElse(link.rules().folder(), ""))
                        .fields()
                        .contains(NAME)
                && !link.rules().fields().containsKey(NAME)) {
            Map<String, List<String>> named = new HashMap<>(fields);
            named.put(
                    NAME,
                    List.of(
                            recipient != null
                                    ? recipient.folder()
                                    : notPersonal(FolderPattern.segment(fields.getOrDefault(NAME, List.of(""))
                                            .get(0)))));
            return link.pathFor(path, named, uploadId, now);
        }
        int slash = path.indexOf('/');
        String inside = recipient != null
                ? recipient.folder() + "/" + path
                : slash < 0 ? path : notPersonal(path.substring(0, slash)) + path.substring(slash);
        return link.pathFor(inside, fields, uploadId, now);
    }

    private String notPersonal(String folder) {
        if (personal == null) {
            personal = recipients.folders(link.id());
        }
        return personal.contains(CaseFolding.fold(folder)) ? unverified(folder) : folder;
    }
}
