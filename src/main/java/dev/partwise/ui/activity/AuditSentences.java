package dev.partwise.ui.activity;

import static dev.partwise.ui.activity.Sentence.detail;
import static dev.partwise.ui.activity.Sentence.name;
import static dev.partwise.ui.activity.Sentence.named;
import static dev.partwise.ui.activity.Sentence.words;

import dev.partwise.files.activity.Activity;
import dev.partwise.ui.activity.Sentence.Part;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Puts the administrator's record into words. */
final class AuditSentences {
    private AuditSentences() {}

    static Sentence of(Activity record) {
        String address = detail(record, "ip").asString("");
        return new Sentence(
                record.at(), parts(record), address.isEmpty() ? Sentence.tokenNote(record) : "From " + address);
    }

    private static List<Part> parts(Activity record) {
        boolean known = record.actor().type().equals("account");
        List<Part> actor = name(record.actor().name());
        if (record.type().equals("login.failed")) {
            List<Part> reason = words(detail(record, "reason").asString(""));
            return known
                    ? words("Someone failed to log in as {} ({})", actor, reason)
                    : words("Someone failed to log in under an unknown name ({})", reason);
        }
        return words("{} {}", known ? actor : words("The server"), deed(record));
    }

    private static List<Part> deed(Activity record) {
        List<Part> account = named(record, "account");
        List<Part> name = named(record, "name");
        return switch (record.type()) {
            case "login.succeeded" ->
                words(
                        switch (detail(record, "method").asString("")) {
                            case "sso" -> "logged in by single sign-on";
                            case "invitation" -> "accepted an invitation";
                            default -> "logged in with a password";
                        });
            case "account.created" -> words("added the account {}", account);
            case "account.updated" -> accountChanges(record, account);
            case "account.invited" -> words("made an invitation link for {}", account);
            case "account.removed" -> words("removed the account {}", account);
            case "token.created" -> words("created the " + tokenKind(record) + " {}", name);
            case "token.updated" -> words("changed the token {}", name);
            case "token.revoked" -> words("revoked the " + tokenKind(record) + " {}", name);
            case "space.created" -> words("made the space {}", name);
            case "space.deleted" -> words("deleted the space {}", name);
            case "space.updated" -> spaceChange(record, name);
            default -> words(record.type());
        };
    }

    private static String tokenKind(Activity record) {
        return detail(record, "kind").asString("").equals("s3") ? "S3 key" : "token";
    }

    private static List<Part> spaceChange(Activity record, List<Part> name) {
        if (has(record, "member")) {
            return words("appointed {} as manager of the space {}", named(record, "member"), name);
        }
        return has(record, "quota")
                ? words("set the storage limit of the space {} to {}", name, Sentence.limit(record))
                : words("renamed a space to {}", name);
    }

    private static List<Part> accountChanges(Activity record, List<Part> account) {
        Map<String, List<Part>> changes = new LinkedHashMap<>();
        changes.put("password_changed", words("set the password of {}", account));
        changes.put(
                "email",
                detail(record, "email").isString()
                        ? words("set the email address of {} to {}", account, named(record, "email"))
                        : words("removed the email address of {}", account));
        changes.put("quota", words("set the storage limit of {} to {}", account, Sentence.limit(record)));
        changes.put(
                "disabled", words(detail(record, "disabled").asBoolean(false) ? "disabled {}" : "enabled {}", account));
        changes.put("locked", words("lifted the lock-out of {}", account));
        changes.put("revoked_tokens", words("revoked the tokens of {}", account));
        changes.put(
                "admin",
                words(
                        detail(record, "admin").asBoolean(false)
                                ? "made {} an administrator"
                                : "took the administrator's rights from {}",
                        account));
        return changes.entrySet().stream()
                .filter(change -> has(record, change.getKey()))
                .map(Map.Entry::getValue)
                .reduce((first, second) -> words("{} and {}", first, second))
                .orElseGet(() -> words("changed the account {}", account));
    }

    private static boolean has(Activity record, String detail) {
        return !detail(record, detail).isMissingNode();
    }
}
