package dev.partwise.links;

import dev.partwise.links.recipient.Contact;
import dev.partwise.links.recipient.ContactList;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.upload.body.reader.Params;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What a share's mails say, and who hears of its downloads. The component names are stored as JSON.
 *
 * @param baseUrl the URL at which its maker reached the service
 */
public record ShareMail(@Nullable String message, List<String> notified, String baseUrl) {
    static final ShareMail NONE = new ShareMail(null, List.of(), "");
    private static final int MAX_MESSAGE_LENGTH = 10_000;

    static ShareMail of(Params params, Caller caller) {
        return new ShareMail(
                params.paragraphs("message", MAX_MESSAGE_LENGTH),
                Questionnaire.readNotified(params.list("notify")),
                caller.baseUrl());
    }

    /** Reads the parameter recipients. Each address is returned once. */
    static List<Contact> recipients(Params params) {
        JsonNode given = params.json("recipients");
        boolean pasted = given != null && given.isString();
        List<String> items = pasted ? List.of(params.text("recipients")) : params.list("recipients");
        // Such an item could be taken for a heading, and be skipped with those before it.
        for (String item : items) {
            if (!item.isBlank() && !item.contains("@")) {
                throw noAddress(item);
            }
        }
        List<Contact> contacts = ContactList.parse(String.join("\n", items));
        Set<@Nullable String> seen = new HashSet<>();
        for (Contact contact : contacts) {
            if (contact.email() == null) {
                throw noAddress(contact.name());
            }
        }
        return contacts.stream().filter(contact -> seen.add(contact.address())).toList();
    }

    private static Problem noAddress(String given) {
        return ErrorCode.INVALID_REQUEST.problem(
                "The recipient " + Problem.quote(given) + " is not an email address such as name@example.org.");
    }

    ShareMail without(String address) {
        return new ShareMail(
                message,
                notified.stream()
                        .filter(other -> !other.equalsIgnoreCase(address))
                        .toList(),
                baseUrl);
    }
}
