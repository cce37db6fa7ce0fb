package dev.partwise.ui.activity;

import static dev.partwise.ui.activity.Sentence.detail;
import static dev.partwise.ui.activity.Sentence.name;
import static dev.partwise.ui.activity.Sentence.named;
import static dev.partwise.ui.activity.Sentence.words;

import dev.partwise.accounts.LoginMode;
import dev.partwise.accounts.space.Groups;
import dev.partwise.files.activity.Activity;
import dev.partwise.files.activity.ActivitySearch;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.ui.activity.Sentence.Part;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Puts a space's activity into words. */
@Component
public final class SpaceSentences {
    private static final int HISTORY = 10;

    private final ActivitySearch search;
    private final FileCatalog files;
    private final LoginMode mode;

    SpaceSentences(ActivitySearch search, FileCatalog files, LoginMode mode) {
        this.search = search;
        this.files = files;
        this.mode = mode;
    }

    /** The latest that happened to a file, for its own page, on which its name needs no link. */
    public Paging.Page<Sentence> history(String space, String fileId) {
        return search.find(space, Map.of("file", fileId), Paging.of(HISTORY, null))
                .map(record -> sentence(record, null));
    }

    /** The name of a file that is still in the space leads to its page. */
    Paging.Page<Sentence> find(String space, Map<String, String> filters, Paging paging) {
        Map<String, Boolean> present = new HashMap<>();
        return search.find(space, filters, paging).map(record -> {
            String id = record.fileId();
            boolean linked = id != null
                    && record.path() != null
                    && present.computeIfAbsent(id, key -> files.find(space, key).isPresent());
            return sentence(record, linked ? id : null);
        });
    }

    private Sentence sentence(Activity record, @Nullable String linked) {
        return new Sentence(record.at(), parts(record, linked), Sentence.tokenNote(record));
    }

    private List<Part> parts(Activity record, @Nullable String linked) {
        Actor actor = record.actor();
        List<Part> deed = deed(record, linked);
        return switch (actor.type()) {
            case "account" -> words("{} {}", mode.isLocal() ? words("You") : name(actor.name()), deed);
            case "link" ->
                record.type().equals("file.downloaded")
                        ? words("Someone {} through a share link", deed)
                        : words("Someone {} through the link {}", deed, name(actor.name()));
            default -> words("The server {}", deed);
        };
    }

    private static List<Part> deed(Activity record, @Nullable String linked) {
        List<Part> file =
                record.path() == null ? words("an erased file") : List.of(new Part(record.path(), true, linked));
        List<Part> folder = record.path() == null ? words("an erased folder") : folder(record.path());
        List<Part> upload = record.path() == null ? words("an upload") : words("the upload with {}", file);
        String[] type = record.type().split("\\.", 2);
        List<Part> it = switch (type[0]) {
            case "folder" -> folder;
            case "upload" -> upload;
            case "share" -> shared(record, file, folder, upload);
            case "request", "recipient", "document" -> words("the request link {}", named(record, "title"));
            case "key" -> words("the signing key {}", named(record, "name"));
            default -> file;
        };
        List<Part> member = member(detail(record, "member").asString(""));
        List<Part> role = words(detail(record, "role").asString(""));
        return switch (record.type()) {
            case "upload.completed" -> words("uploaded {}", file);
            case "upload.updated", "request.updated" -> words("changed {}", it);
            case "upload.expired" -> words("erased {} whose time was up", it);
            case "upload.erased" -> words("erased an upload for good");
            case "file.erased", "folder.erased" -> words("erased a " + type[0] + " for good");
            case "file.moved", "folder.moved" -> moved(record, it);
            case "share.created" -> words("made a share link for {}", it);
            case "share.updated" -> words("changed a share link for {}", it);
            case "recipient.added" -> words("added {} to {}", recipients(record), it);
            case "recipient.updated" -> words("changed the name or address of {} on {}", recipients(record), it);
            case "recipient.removed" -> words("removed {} from {}", recipients(record), it);
            case "recipient.reminded" -> words("reminded {} of {}", recipients(record), it);
            case "document.returned" ->
                words("sent {} back to {}, for {}", named(record, "document"), recipients(record), it);
            case "share.revoked" -> words("revoked a share link for {}", it);
            case "member.added" -> words("added {} as {}", member, role);
            case "member.updated" -> words("changed the role of {} to {}", member, role);
            case "member.removed" ->
                record.actor().name().equals(detail(record, "member").asString(""))
                        ? words("left the space")
                        : words("removed {} from the space", member);
            case "space.created" -> words("made the space {}", named(record, "name"));
            case "space.updated" ->
                detail(record, "quota").isMissingNode()
                        ? words("renamed the space to {}", named(record, "name"))
                        : words("set the storage limit to {}", Sentence.limit(record));
            // The other types end in their verb, as file.downloaded does.
            default -> words(type[1] + " {}", it);
        };
    }

    private static List<Part> folder(String path) {
        return path.isEmpty() ? words("all files") : words("the folder {}", name(path));
    }

    private static List<Part> recipients(Activity record) {
        int count = detail(record, "count").asInt(1);
        return count == 1 ? named(record, "recipient") : words(count + " recipients");
    }

    private static List<Part> member(String name) {
        return Groups.isGroup(name) ? words("the group {}", name(Groups.label(name))) : name(name);
    }

    private static List<Part> shared(Activity record, List<Part> file, List<Part> folder, List<Part> upload) {
        if (record.uploadId() != null) {
            return upload;
        }
        int count = detail(record, "files").asInt(0);
        return count == 0 ? folder : count == 1 ? file : words("{} and " + (count - 1) + " more", file);
    }

    private static List<Part> moved(Activity record, List<Part> it) {
        String direction = detail(record, "direction").asString("");
        if (!direction.isEmpty()) {
            return words(direction.equals("in") ? "moved {} here from another space" : "moved {} to another space", it);
        }
        String from = record.previousPath();
        String to = record.path();
        if (from == null || to == null) {
            return words("moved {}", it);
        }
        boolean isFolder = record.type().equals("folder.moved");
        return words(
                FilePaths.parentOf(from).equals(FilePaths.parentOf(to)) ? "renamed {} to {}" : "moved {} to {}",
                isFolder ? folder(from) : name(from),
                isFolder ? name(to) : it);
    }
}
