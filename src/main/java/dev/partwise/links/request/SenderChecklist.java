package dev.partwise.links.request;

import dev.partwise.files.catalog.RecipientFiles;
import dev.partwise.files.mediatype.TypePatterns;
import dev.partwise.links.FileRequest;
import dev.partwise.links.Question;
import dev.partwise.links.checklist.Checklists;
import dev.partwise.links.checklist.RecipientProgress;
import dev.partwise.links.recipient.Recipient;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** What a sender's pages show of the documents that a link asks for and, for a recipient, of their own files. */
@Component
final class SenderChecklist {
    private static final int MAX_NAMES = 200;

    private final Checklists checklists;
    private final RecipientFiles files;

    /**
     * The place for one document.
     *
     * @param needed whether this upload must have it
     * @param sent the names of the files that count
     * @param reason why it was sent back
     */
    public record Slot(
            Question document,
            String accept,
            String types,
            boolean needed,
            boolean received,
            List<String> sent,
            @Nullable String reason) {}

    /**
     * All of it.
     *
     * @param others the names of the recipient's files that are no document
     * @param otherField the form field for further such files
     */
    public record View(
            @Nullable RecipientProgress progress, List<Slot> slots, List<String> others, String otherField) {}

    SenderChecklist(Checklists checklists, RecipientFiles files) {
        this.checklists = checklists;
        this.files = files;
    }

    View of(FileRequest link) {
        Recipient recipient = link.recipient();
        RecipientProgress progress = recipient == null ? null : checklists.of(link, recipient);
        Map<String, List<String>> names = progress == null ? Map.of() : names(progress);
        List<Slot> slots = new ArrayList<>();
        String otherField = "file";
        for (Question document : link.documents()) {
            TypePatterns types = new TypePatterns(
                    document.allowTypes().isEmpty() ? link.rules().allowTypes() : document.allowTypes());
            Optional<RecipientProgress.Item> item =
                    Optional.ofNullable(progress).flatMap(own -> own.item(document.name()));
            slots.add(new Slot(
                    document,
                    types.accept(),
                    types.inWords(),
                    recipient == null && document.required(),
                    item.map(RecipientProgress.Item::receivedAt).isPresent(),
                    names.getOrDefault(document.name(), List.of()),
                    item.map(RecipientProgress.Item::reason).orElse(null)));
            // No question's name can have a space.
            otherField = document.name().equals("file") ? "other file" : otherField;
        }
        return new View(progress, slots, names.getOrDefault("", List.of()), otherField);
    }

    /** By document, and under "" for other files. They are the names as sent, which say nothing about the owner's folders. */
    private Map<String, List<String>> names(RecipientProgress progress) {
        Map<String, List<String>> names = new HashMap<>();
        for (RecipientFiles.Sent file : files.list(progress.recipient().id(), MAX_NAMES)) {
            if (file.sentPath() != null && !progress.isReturned(file.field(), file.receivedAt())) {
                names.computeIfAbsent(
                                progress.item(file.field())
                                        .map(item -> item.document().name())
                                        .orElse(""),
                                name -> new ArrayList<>())
                        .add(file.sentPath());
            }
        }
        return names;
    }
}
