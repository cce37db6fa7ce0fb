package dev.partwise.accounts.sso;

import dev.partwise.accounts.Account;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.ProviderSettings;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A user whom a provider has authenticated.
 *
 * @param sources the claims of the ID token and of the user info. They are kept apart, because email_verified in one
 *     says nothing about the email in the other
 */
record SsoUser(
        ProviderSettings.Provider provider, String subject, List<Map<String, Object>> sources, UserInfo userInfo) {
    private static final String EMAIL = "email";
    private static final String GOOGLE = "https://accounts.google.com";

    /** The outcome of the user info request. It is COMPLETE for a provider that has no such endpoint. */
    enum UserInfo {
        COMPLETE,
        REFUSED,
        DOWN
    }

    Account.Identity identity() {
        return new Account.Identity(provider.endpoints().issuerUri(), subject);
    }

    /** Whether the claim has one of these values. For email, {@code @example.org} matches the whole domain. */
    boolean has(String claim, List<String> wanted) {
        return values(claim)
                .anyMatch(value -> wanted.stream()
                        .anyMatch(one -> claim.equals(EMAIL) ? matchesEmail(value, one) : value.equals(one)));
    }

    private boolean matchesEmail(String email, String wanted) {
        if (isWorkspaceDomain(wanted)) {
            return rawValues("hd").anyMatch(domain -> matches("@" + domain, Pattern.quote(wanted)));
        }
        return matches(email, (wanted.startsWith("@") ? "[^@]+" : "") + Pattern.quote(wanted));
    }

    /** A private Google account can keep a former work address. Only the claim hd proves membership of a domain. */
    private boolean isWorkspaceDomain(String wanted) {
        return identity().issuer().equals(GOOGLE) && wanted.startsWith("@") && !wanted.equalsIgnoreCase("@gmail.com");
    }

    /** Ignores only ASCII case, because Unicode's rules would let other domains match. */
    private static boolean matches(String text, String pattern) {
        return Pattern.compile(pattern, Pattern.CASE_INSENSITIVE).matcher(text).matches();
    }

    /** Explains to the user and the operator why {@link #has} is false. */
    String explainMismatch(String claim, List<String> wanted, String setting) {
        String named = "claim " + Problem.quote(claim) + " (" + setting + ")";
        if (values(claim).findAny().isPresent()) {
            return claim.equals(EMAIL) && wanted.stream().anyMatch(this::isWorkspaceDomain)
                    ? "your address is not listed in partwise.sso.allowed, and your Google account does not belong to the Workspace of a domain there (the claim \"hd\")"
                    : "your " + named + " has no allowed value";
        }
        if (claim.equals(EMAIL) && rawValues(EMAIL).findAny().isPresent()) {
            return "the provider does not say that your mail address is verified. It has to send email_verified or, for Microsoft Entra ID, xms_edov as true, or "
                    + setting + " has to name another claim, such as groups";
        }
        if (isLeftOut(claim)) {
            return "the provider left out the " + named
                    + ", as Microsoft Entra ID does for members of over 200 groups. It has to send only the groups that are assigned to this application, or the setting has to name another claim, such as roles";
        }
        return userInfo == UserInfo.COMPLETE
                ? "the provider sent no " + named
                : "the ID token has no " + named
                        + ", and the provider gave no user info. It has to put that claim into the ID token";
    }

    /** Whether the provider says that the claim has values, but that they must be fetched from elsewhere. */
    boolean isLeftOut(String claim) {
        return rawValues("_claim_names." + claim).findAny().isPresent()
                || (claim.equals("groups") && rawValues("hasgroups").anyMatch("true"::equals));
    }

    /** Returns candidates for the account name, best first. They may be invalid names. AD FS sends only upn. */
    Stream<String> names() {
        return Stream.of(provider.endpoints().userNameAttribute(), "preferred_username", EMAIL, "name", "upn")
                .flatMap(this::values);
    }

    /** Returns the claim's values. An email address that the provider has not verified is left out. */
    Stream<String> values(String claim) {
        return sources.stream()
                .filter(claims -> !claim.equals(EMAIL) || isVerified(claims))
                .flatMap(claims -> at(claims, claim));
    }

    /** Microsoft Entra ID has xms_edov, "email domain owner verified", in place of the standard claim. */
    private static boolean isVerified(Map<String, Object> claims) {
        return Stream.of("email_verified", "xms_edov")
                .anyMatch(flag -> String.valueOf(claims.get(flag)).matches("true|1"));
    }

    private Stream<String> rawValues(String claim) {
        return sources.stream().flatMap(claims -> at(claims, claim));
    }

    /** A dot in the path selects a nested member, but may also be part of a name, such as one that is a URL. */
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
            return list.stream().flatMap(SsoUser::texts);
        }
        if (value instanceof Map<?, ?> roles) {
            // Zitadel maps each role to the organizations that grant it. A role that is mapped to false is not held.
            return roles.entrySet().stream()
                    .filter(role -> role.getValue() instanceof Map || Objects.equals(role.getValue(), true))
                    .map(role -> String.valueOf(role.getKey()));
        }
        return value == null ? Stream.empty() : Stream.of(value.toString());
    }
}
