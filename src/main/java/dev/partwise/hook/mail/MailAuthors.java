package dev.partwise.hook.mail;

import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.links.Link;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.platform.settings.Settings;
import java.util.Comparator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Says in whose name a link's mails are sent. */
@Component
final class MailAuthors {
    private final Accounts accounts;
    private final Memberships memberships;
    private final String site;

    /**
     * The account that made the link or, once that has left the space, one of its managers.
     *
     * @param name that of the site for the administrator, whose account's name would tell nobody anything
     */
    record Author(String name, @Nullable String email) {}

    MailAuthors(Accounts accounts, Memberships memberships, Settings settings) {
        this.accounts = accounts;
        this.memberships = memberships;
        this.site = settings.site().name();
    }

    Author of(Link link) {
        return Optional.ofNullable(link.access().createdBy())
                .or(() -> memberships.managers(link.owner()).stream()
                        .min(Comparator.comparing(manager -> manager.email() == null))
                        .map(Memberships.Person::id))
                .flatMap(accounts::byId)
                .map(account -> new Author(account.id().equals(Caller.ADMIN) ? site : account.name(), account.email()))
                .orElse(new Author(site, null));
    }

    /** The account against whose daily limit a notification counts, or null if it goes to that account's own address. */
    @Nullable
    String charged(String account, String to) {
        return memberships.emailOf(account).filter(to::equalsIgnoreCase).isPresent() ? null : account;
    }

    /** The URL of one of the owner's pages in the link's space. */
    String page(Link link, String baseUrl, String path) {
        return baseUrl + (memberships.isShared(link.owner()) ? SpacePath.of(link.owner()) : "") + path;
    }
}
