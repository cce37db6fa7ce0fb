package dev.partwise.ui;

import dev.partwise.accounts.member.SpaceResolver;
import dev.partwise.platform.http.Role;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The space that a page is in, and what its visitor may do there. Templates see it as {@code space}.
 *
 * @param current has the id {@code personal} for the visitor's own
 * @param all those that the visitor can switch to, or none if there is only one
 * @param mayChange whether the visitor's role and token allow changes
 * @param trashIsOn without a trash, deleting erases
 */
public record PageSpace(Choice current, List<Choice> all, boolean mayChange, boolean trashIsOn) {
    /** Its root is the path under which its pages are, with a slash at the end. */
    public record Choice(String id, String name, Role role, String root) {}

    public String name() {
        return current.name();
    }

    /** Null unless the visitor can switch to it. */
    public @Nullable String nameOf(String id) {
        return all.stream()
                .filter(space -> space.id().equals(id))
                .map(Choice::name)
                .findFirst()
                .orElse(null);
    }

    public boolean isShared() {
        return !current.id().equals(SpaceResolver.PERSONAL);
    }

    public boolean isViewer() {
        return current.role() == Role.VIEWER;
    }

    public boolean mayManage() {
        return mayChange && current.role() == Role.MANAGER;
    }

    public boolean mayDelete() {
        return mayChange && mayDeleteIn(current);
    }

    public boolean mayDeleteIn(Choice space) {
        return space.role().includes(trashIsOn ? Role.EDITOR : Role.MANAGER);
    }

    /** Where files can be moved to, this space included. Empty if they cannot leave it. */
    public List<Choice> moveTargets() {
        List<Choice> targets =
                all.stream().filter(space -> space.role().includes(Role.EDITOR)).toList();
        return mayManage() && targets.size() > 1 ? targets : List.of();
    }
}
