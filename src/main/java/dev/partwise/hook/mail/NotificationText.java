package dev.partwise.hook.mail;

import dev.partwise.accounts.member.Memberships;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Question;
import dev.partwise.links.inbox.Answers;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.platform.settings.Sizes;
import java.util.List;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Writes a notification's body. Text from senders is indented, so that it cannot pass for the server's own. */
@Component
final class NotificationText {
    private static final int MAX_FILES = 50;
    private static final int MAX_ANSWER_LENGTH = 2000;

    /** Mail servers refuse large messages. The inbox has the rest. */
    private static final int MAX_LENGTH = 200_000;

    private final UploadCatalog uploads;
    private final Links links;
    private final Memberships memberships;

    NotificationText(UploadCatalog uploads, Links links, Memberships memberships) {
        this.memberships = memberships;
        this.uploads = uploads;
        this.links = links;
    }

    /** Returns empty if all the uploads are gone by now, for example because their sender undid them, or if the address is no longer on the link. */
    Optional<String> of(Notification notification, String baseUrl) {
        Optional<FileRequest> link = links.find(LinkType.REQUEST, notification.linkId());
        if (link.filter(found -> !found.questionnaire().recipients().contains(notification.to()))
                .isPresent()) {
            return Optional.empty();
        }
        List<Question> questions =
                link.map(found -> found.questionnaire().questions()).orElse(List.of());
        StringBuilder details = new StringBuilder();
        int omitted = notification.count();
        for (String id : notification.uploads()) {
            if (details.length() < MAX_LENGTH) {
                omitted--;
                uploads.load(id).ifPresent(upload -> describe(upload, questions, baseUrl, details));
            }
        }
        if (details.isEmpty() && omitted == 0) {
            return Optional.empty();
        }
        return Optional.of("Files have arrived through your link “" + notification.title() + "”.\n" + details
                + (omitted == 0 ? "" : "\nAnd " + omitted + (omitted == 1 ? " more upload.\n" : " more uploads.\n"))
                + (link.filter(FileRequest::listed).isEmpty()
                        ? ""
                        : "\nSee all that this link has received:\n" + baseUrl
                                + (memberships.isShared(link.get().owner())
                                        ? SpacePath.of(link.get().owner())
                                        : "") + "/inbox?request=" + notification.linkId() + "\n"));
    }

    private static void describe(Upload upload, List<Question> questions, String baseUrl, StringBuilder text) {
        int count = upload.files().size();
        text.append('\n')
                .append(count)
                .append(count == 1 ? " file, " : " files, ")
                .append(Sizes.format(upload.size()))
                .append('\n');
        new Answers(questions, upload.fields())
                .lines(MAX_ANSWER_LENGTH)
                .forEach(line -> text.append(indented(line.label() + ": " + line.value())));
        upload.files().stream()
                .limit(MAX_FILES)
                .forEach(file -> text.append(indented("- " + file.path() + " (" + Sizes.format(file.size()) + ")")));
        if (count > MAX_FILES) {
            text.append(indented("- and " + (count - MAX_FILES) + " more"));
        }
        text.append(baseUrl).append("/uploads/").append(upload.id()).append('\n');
    }

    private static String indented(String text) {
        return "  " + text.replaceAll("\\R", "\n    ").replaceAll("[\\p{Cc}&&[^\\n\\t]]", "") + "\n";
    }
}
