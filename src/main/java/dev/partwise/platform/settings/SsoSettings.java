package dev.partwise.platform.settings;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/** Everything under {@code partwise.sso}: who may log in by single sign-on, and in which role. */
public record SsoSettings(
        @DefaultValue("") String claim,
        @DefaultValue List<String> allowed,
        @DefaultValue("") String adminClaim,
        @DefaultValue List<String> admins,
        @DefaultValue List<String> adminProviders,
        @DefaultValue("groups") String groupsClaim,
        @Nullable DataSize quota,
        @DefaultValue("true") boolean passwordLogin) {
    private static final String ANY = "any";

    public SsoSettings {
        allowed = allowed.stream().filter(value -> !value.isBlank()).toList();
        admins = admins.stream().filter(value -> !value.isBlank()).toList();
        adminClaim = adminClaim.isBlank() ? claim : adminClaim;
        if (admins.contains(ANY) || (allowed.contains(ANY) && allowed.size() > 1)) {
            throw new IllegalArgumentException("any is only allowed as the sole value of partwise.sso.allowed");
        }
        if (claim.isBlank() && !allowed.isEmpty() && !allowed.contains(ANY)) {
            throw new IllegalArgumentException("partwise.sso.allowed needs partwise.sso.claim, unless it is any");
        }
        if (adminClaim.isBlank() && !admins.isEmpty()) {
            throw new IllegalArgumentException(
                    "partwise.sso.admins needs partwise.sso.admin-claim or partwise.sso.claim");
        }
        if (quota != null && quota.isNegative()) {
            throw new IllegalArgumentException("partwise.sso.quota must not be negative");
        }
    }

    /** The claim values that make a user of this provider an administrator. */
    public List<String> adminsAt(String provider) {
        return adminProviders.isEmpty() || adminProviders.contains(provider) ? admins : List.of();
    }

    public boolean allowsAny() {
        return allowed.contains(ANY);
    }
}
