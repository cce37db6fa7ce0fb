package dev.partwise.access.sso;

import dev.partwise.access.Account;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whom a provider has vouched for.
 *
 * @param sources the claims of the ID token and of the user info. They are kept apart, since one's email_verified says
 *     nothing of the other's email
 * @param nameClaim the claim to take an account's name from
 */
record Person(Account.Identity identity, List<Map<String, Object>> sources, String nameClaim) {
    private static final String EMAIL = "email";

    /** Whether the claim has one of these values. For a mail address, {@code @example.org} stands for all of that domain. */
    boolean has(String claim, List<String> wanted) {
        return values(claim)
                .anyMatch(value -> wanted.stream()
                        .anyMatch(one -> claim.equals(EMAIL) ? isAddress(value, one) : value.equals(one)));
    }

    /** Only ASCII's case is ignored: Unicode's rules would let other domains pass. */
    private static boolean isAddress(String value, String wanted) {
        return Pattern.compile(
                        (wanted.startsWith("@") ? "[^@]+" : "") + Pattern.quote(wanted), Pattern.CASE_INSENSITIVE)
                .matcher(value)
                .matches();
    }

    /** What to call them, best first. None need be a valid name. */
    Stream<String> names() {
        return Stream.of(nameClaim, "preferred_username", EMAIL, "name").flatMap(this::values);
    }

    /** A mail address that the provider has not verified is none. */
    Stream<String> values(String claim) {
        return sources.stream()
                .filter(claims -> !claim.equals(EMAIL)
                        || String.valueOf(claims.get("email_verified")).equals("true"))
                .flatMap(claims -> at(claims, claim));
    }

    /** Dots lead into objects, but may also be part of a name, as when that is an address. */
    private static Stream<String> at(Map<?, ?> object, String path) {
        return object.entrySet().stream().flatMap(member -> {
            String name = String.valueOf(member.getKey());
            if (member.getValue() instanceof Map<?, ?> inner && path.startsWith(name + ".")) {
                return at(inner, path.substring(name.length() + 1));
            }
            return path.equals(name) ? texts(member.getValue()) : Stream.empty();
        });
    }

    private static Stream<String> texts(@Nullable Object value) {
        if (value instanceof Collection<?> list) {
            return list.stream().flatMap(Person::texts);
        }
        return value == null || value instanceof Map ? Stream.empty() : Stream.of(value.toString());
    }
}
