package dev.partwise.ui;

import dev.partwise.accounts.UserPrincipal;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.accounts.member.SpaceResolver;
import dev.partwise.files.removal.TrashCatalog;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.SpacePath;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;
import org.thymeleaf.context.LazyContextVariable;

/** Gives every template, including the error page, its {@link PageSpace}. Nothing is read unless a page is rendered. */
@Component
final class PageSpaces implements ServletRequestListener {
    private static final Logger log = LoggerFactory.getLogger(PageSpaces.class);

    private final Memberships memberships;
    private final TrashCatalog trash;
    private final PublicUrl publicUrl;

    PageSpaces(Memberships memberships, TrashCatalog trash, PublicUrl publicUrl) {
        this.memberships = memberships;
        this.trash = trash;
        this.publicUrl = publicUrl;
    }

    @Override
    public void requestInitialized(ServletRequestEvent event) {
        HttpServletRequest request = (HttpServletRequest) event.getServletRequest();
        request.setAttribute("space", new LazyContextVariable<@Nullable PageSpace>() {
            @Override
            protected @Nullable PageSpace loadValue() {
                return request.getAttribute(UserPrincipal.ATTRIBUTE) instanceof UserPrincipal visitor
                        ? of(visitor, request)
                        : null;
            }
        });
    }

    private PageSpace of(UserPrincipal visitor, HttpServletRequest request) {
        String prefix = publicUrl.prefix(request);
        List<PageSpace.Choice> all = new ArrayList<>();
        all.add(new PageSpace.Choice(SpaceResolver.PERSONAL, "Personal space", Role.MANAGER, prefix + "/"));
        sharedSpaces(visitor)
                .forEach(space -> all.add(new PageSpace.Choice(
                        space.id(), space.name(), space.role(), prefix + SpacePath.of(space.id()) + "/")));
        String id = request.getAttribute(Caller.ATTRIBUTE) instanceof Caller caller ? caller.owner() : "";
        PageSpace.Choice current =
                all.stream().filter(space -> space.id().equals(id)).findFirst().orElse(all.get(0));
        return new PageSpace(
                current,
                all.size() > 1 && visitor.mayListSpaces() ? all : List.of(),
                visitor.scope().equals("all") && current.role().includes(Role.EDITOR),
                !trash.keepFor().isZero());
    }

    private List<Memberships.Membership> sharedSpaces(UserPrincipal visitor) {
        try {
            return visitor.name() == null ? List.of() : memberships.of(visitor.account());
        } catch (RuntimeException e) {
            // The page may be the one that reports a fault of the database.
            log.warn("A page is shown without its spaces: {}", e.toString());
            return List.of();
        }
    }
}
