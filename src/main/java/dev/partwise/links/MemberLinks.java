package dev.partwise.links;

import dev.partwise.accounts.member.Grants;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Actor;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** When someone leaves a space, revokes their shares, passes their request links on, and stops their mail. */
@Component
final class MemberLinks implements Grants {
    private final Database db;
    private final Links links;
    private final Memberships memberships;

    MemberLinks(Database db, Links links, Memberships memberships) {
        this.db = db;
        this.links = links;
        this.memberships = memberships;
    }

    @Override
    public List<Grant> of(String space, String account) {
        return Stream.of(LinkType.SHARE, LinkType.REQUEST)
                .flatMap(type -> db
                        .sql(type.select() + """
                                 where listed = 1 and owner = ? and kind = ? and created_by = ? and revoked = 0
                                    and (expires_at is null or expires_at > clock.now) order by seq desc limit ?
                                """, db.millis(), space, type.name(), account, MOST_LISTED)
                        .query(type.mapper())
                        .list()
                        .stream()
                        .filter(link -> !link.isExpired())
                        .map(link -> new Grant(type.name().toLowerCase(Locale.ROOT), link.id(), link.title())))
                .toList();
    }

    @Override
    public void end(String space, String account, Actor actor) {
        ids("revoked = 0 and listed = 1 and kind = 'SHARE' and created_by = ?", space, account)
                .forEach(id -> links.revoke(links.byId(LinkType.SHARE, id), actor));
        memberships
                .emailOf(account)
                .ifPresent(own -> ids("kind = 'SHARE' and asking like ?", space, "%@%")
                        .forEach(id -> db.sql(
                                        "update links set asking = ? where id = ?",
                                        RequestLinks.json(links.byId(LinkType.SHARE, id)
                                                .mail()
                                                .without(own)),
                                        id)
                                .update()));
        Set<String> made = Set.copyOf(ids("kind = 'REQUEST' and created_by = ?", space, account));
        // A revoked link counts too, since its last mail may still be waiting.
        ids("kind = 'REQUEST' and asking like ?", space, "%@%")
                .forEach(id -> redirectMail(links.byId(LinkType.REQUEST, id), account, made.contains(id), actor));
        db.sql(
                        "update links set created_by = null where owner = ? and kind = 'REQUEST' and created_by = ?",
                        space,
                        account)
                .update();
    }

    private List<String> ids(String condition, String space, String value) {
        return db.sql("select id from links where owner = ? and " + condition, space, value)
                .query((row, n) -> row.getString(1))
                .list();
    }

    /** Any address that they added may be a private one of theirs, so it stays only if it is another member's. */
    private void redirectMail(FileRequest link, String account, boolean made, Actor actor) {
        Questionnaire before = link.questionnaire();
        String own = memberships.emailOf(account).orElse("");
        List<String> members = emails(memberships.people(link.owner()).values());
        List<String> staying = before.notified().stream()
                .filter(address -> members.stream().anyMatch(address::equalsIgnoreCase)
                        || !(address.equalsIgnoreCase(own)
                                || account.equals(before.addedBy().get(address))))
                .toList();
        if (staying.size() < before.notified().size()) {
            List<String> heirs = made ? emails(memberships.managers(link.owner())) : List.of();
            List<String> notified = Stream.concat(
                            staying.stream(),
                            heirs.stream().filter(heir -> staying.stream().noneMatch(heir::equalsIgnoreCase)))
                    .distinct()
                    .limit(Questionnaire.MAX_NOTIFIED)
                    .toList();
            db.sql(
                            "update links set asking = ? where id = ?",
                            RequestLinks.json(before.withNotified(notified)),
                            link.id())
                    .update();
            if (!link.access().revoked()) {
                links.record(link, actor, "updated");
            }
        }
    }

    private static List<String> emails(Collection<Memberships.Person> people) {
        return people.stream()
                .map(Memberships.Person::email)
                .filter(Objects::nonNull)
                .toList();
    }
}
