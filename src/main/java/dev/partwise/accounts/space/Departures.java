package dev.partwise.accounts.space;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.member.Grants;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.files.activity.ActivityLog;
import dev.partwise.files.activity.Subject;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.http.Actor;
import java.util.List;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** What follows when an account loses its access to a space, by whatever way. The space's files stay. */
@Component
public final class Departures {
    private final Database db;
    private final Memberships memberships;
    private final List<Grants> grants;
    private final ActivityLog activity;

    Departures(Database db, Memberships memberships, List<Grants> grants, ActivityLog activity) {
        this.db = db;
        this.memberships = memberships;
        this.grants = grants;
        this.activity = activity;
    }

    /** What the account made in the space, and its departure would end. */
    public List<Grants.Grant> grantsOf(String space, String account) {
        return grants.stream().flatMap(kind -> kind.of(space, account).stream()).toList();
    }

    /**
     * In the space's transaction. The spaces that one maker has left go on sharing one quota, or making spaces and leaving
     * them would multiply it.
     */
    void depart(String space, String account, Actor actor) {
        grants.forEach(kind -> kind.end(space, account, actor));
        db.sql(
                        "update spaces set quota = (select quota from accounts where id = maker), pool = 'left ' || maker where id = ? and pool = ?",
                        space,
                        account)
                .update();
    }

    /** In the account's transaction: runs a change, and lets the account depart from each space that it then lacks. */
    void after(Account account, Actor actor, Runnable change) {
        List<String> before = memberships.of(account.id()).stream()
                .map(Memberships.Membership::id)
                .sorted()
                .toList();
        before.forEach(db::lock);
        change.run();
        for (String space : before) {
            if (memberships.role(space, account.id()).isEmpty()) {
                activity.add(space, actor, "member.removed", Subject.NONE.with("member", account.name()));
                depart(space, account.id(), actor);
            }
        }
    }

    @EventListener
    public void leaveAll(Account.Removed removed) {
        String id = removed.account().id();
        after(removed.account(), removed.actor(), () -> {
            db.sql("delete from members where member = ?", id).update();
            db.sql("delete from account_groups where account = ?", id).update();
        });
    }
}
