package dev.partwise.accounts.space;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.Account;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.settings.ProviderSettings;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The groups of single sign-on providers as members. Each is known with its provider, so no other can claim it. */
@Component
public final class Groups {
    private static final String PREFIX = "group:";
    private static final Pattern NAME = Pattern.compile("\\P{Cc}{1,200}");
    private static final int MOST = 1000;

    private final Database db;
    private final Departures departures;
    private final List<String> providers;

    Groups(Database db, Departures departures, ProviderSettings providers) {
        this.db = db;
        this.departures = departures;
        this.providers =
                providers.all().stream().map(ProviderSettings.Provider::id).toList();
    }

    /** No account's name has a colon. */
    public static boolean isGroup(String user) {
        return user.startsWith(PREFIX);
    }

    /** The member that stands for a group, whether or not the prefix was typed. */
    public static String member(String group) {
        return isGroup(group) ? group : PREFIX + group;
    }

    /** How a page names the group that is this member, such as "sales (keycloak)". */
    public static String label(String member) {
        String[] parts = member.split(":", 3);
        return parts[2] + " (" + parts[1] + ")";
    }

    /** Whether there is single sign-on, and so groups. */
    public boolean exist() {
        return !providers.isEmpty();
    }

    /** Reads group:PROVIDER:NAME, or group:NAME if there is only one provider. */
    String key(String user) {
        if (!exist()) {
            throw ErrorCode.INVALID_REQUEST.problem("A group can be a member only with single sign-on.");
        }
        String rest = user.substring(PREFIX.length());
        String provider = providers.stream()
                .filter(id -> rest.startsWith(id + ":"))
                .findFirst()
                .orElse(null);
        String name = provider == null ? rest : rest.substring(provider.length() + 1);
        if (!NAME.matcher(name).matches() || (provider == null && providers.size() > 1)) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Write a group as group:PROVIDER:NAME, with a name of up to 200 characters. The providers are "
                            + String.join(", ", providers) + ".");
        }
        return key(requireNonNullElse(provider, providers.get(0)), name);
    }

    private static String key(String provider, String name) {
        return PREFIX + provider + ":" + name;
    }

    /** In the account's transaction: replaces its groups with those that its provider has just named. */
    public void set(Account account, String provider, Stream<String> names) {
        List<@Nullable Object[]> rows = names.filter(NAME.asMatchPredicate())
                .distinct()
                .limit(MOST)
                .<@Nullable Object[]>map(name -> new Object[] {account.id(), key(provider, name)})
                .toList();
        departures.after(account, Actor.SYSTEM, () -> {
            db.sql("delete from account_groups where account = ?", account.id()).update();
            db.updateRows("insert into account_groups (account, member) values %s", "(?, ?)", rows);
        });
    }
}
