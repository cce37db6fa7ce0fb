package dev.partwise.links.recipient;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.EmailAddresses;
import java.text.Normalizer;
import java.util.Locale;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A name, and an email address if there is one. */
public record Contact(String name, @Nullable String email) {
    private static final int MAX_NAME_LENGTH = 200;

    /** Throws a 400 unless both can be used. Someone without a name goes by their address. */
    public static Contact of(String givenName, String givenEmail) {
        String spaced = trim(givenName).replaceAll("[\\p{Zs}\\t]+", " ");
        // Normalizing takes quadratic time for a run of accents, and cannot make such a long name fit.
        String name =
                spaced.length() > 8 * MAX_NAME_LENGTH ? spaced : Normalizer.normalize(spaced, Normalizer.Form.NFC);
        String email = trim(givenEmail);
        if (!email.isEmpty() && !EmailAddresses.isBare(email)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    Problem.quote(email) + " is not an email address such as name@example.org. "
                            + (StringUtils.isAsciiPrintable(email) ? "" : " Write it in ASCII."));
        }
        if (name.isEmpty() && email.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("A recipient needs a name or an email address.");
        }
        if (!name.matches("[^\\p{Cc}\\p{Zl}\\p{Zp}]{0," + MAX_NAME_LENGTH + "}")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "A name must be one line of at most " + MAX_NAME_LENGTH + " characters.");
        }
        return new Contact(name.isEmpty() ? email : name, email.isEmpty() ? null : email);
    }

    /** Also removes the invisible characters that come along when text is copied. */
    static String trim(String text) {
        return StringUtils.strip(text, " \t\u00A0\u202F\u3000\u200B\u200E\u200F\u202A\u202C\uFEFF");
    }

    /** The email address as it is compared. */
    public @Nullable String address() {
        return email == null ? null : email.toLowerCase(Locale.ROOT);
    }
}
