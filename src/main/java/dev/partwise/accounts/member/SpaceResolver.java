package dev.partwise.accounts.member;

import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.removal.TrashCatalog;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.SpacePath;
import dev.partwise.upload.resumable.ResumableRows;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Decides in which space a request acts, and refuses what its role there does not allow. */
@Component
public final class SpaceResolver {
    public static final String HEADER = "Partwise-Space";

    /** Stands for the id of the caller's personal space. */
    public static final String PERSONAL = "personal";

    private static final Set<String> READING = Set.of("GET", "HEAD", "OPTIONS", "PROPFIND");

    /** The routes outside a space that a bound token may use. Those under /api/spaces show it only its own. */
    private static final Pattern FOR_BOUND_TOKENS = Pattern.compile("(?s)/api/(spaces(/.*)?|docs|openapi\\.json)");

    private final Database db;
    private final Memberships memberships;
    private final List<OwnerQuery> owners = new ArrayList<>(List.of(
            new OwnerQuery("api/files|view", FileCatalog.OWNER),
            new OwnerQuery("api/uploads|uploads", UploadCatalog.OWNER),
            new OwnerQuery("api/trash|trash", TrashCatalog.OWNER),
            new OwnerQuery("api/tus|api/unfinished|unfinished", ResumableRows.OWNER),
            new OwnerQuery("api/keys|keys", "select owner from signing_keys where id = ?")));

    SpaceResolver(Database db, Memberships memberships, List<OwnerQuery> ofLaterAreas) {
        this.db = db;
        this.memberships = memberships;
        owners.addAll(ofLaterAreas);
    }

    /**
     * The space is the one that the URL's prefix or the header names, or else the token's, or else that of the id in the URL.
     *
     * @param personal the caller in its personal space, in which the routes of the account itself act
     * @param bound the space to which its token is bound
     * @param alone whether there are no other accounts, and so no other spaces
     */
    public Caller resolve(Caller personal, @Nullable String bound, boolean alone, HttpServletRequest request) {
        String route = SpacePath.route(request);
        if (!SpacePath.actsInSpace(route)) {
            if (bound != null && !FOR_BOUND_TOKENS.matcher(route).matches()) {
                throw ErrorCode.FORBIDDEN.problem("This token is bound to a space, and works only for what is in it.");
            }
            return personal;
        }
        String named = ObjectUtils.firstNonNull(named(personal, request), bound);
        Caller caller = named != null
                ? enter(personal, named, bound)
                : alone
                        ? personal
                        : ownerOfId(route)
                                .flatMap(space -> find(personal, space))
                                .orElse(personal);
        if (!isReading(request)) {
            caller.role().require(Role.EDITOR, "upload, change files or make links");
        }
        return caller;
    }

    /** tus takes the method from a header, whatever the request's own is. */
    private static boolean isReading(HttpServletRequest request) {
        String override = request.getHeader("X-HTTP-Method-Override");
        return READING.contains(request.getMethod()) && (override == null || READING.contains(override));
    }

    private static @Nullable String named(Caller personal, HttpServletRequest request) {
        List<String> named = Stream.concat(
                        Stream.ofNullable(SpacePath.space(request)),
                        Collections.list(request.getHeaders(HEADER)).stream())
                .map(space -> idOf(space, personal.actorId()))
                .distinct()
                .toList();
        if (named.size() > 1 || named.contains("")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "The request names " + (named.size() > 1 ? "two spaces" : "an empty space") + ". Send " + HEADER
                            + " once, with the space's id.");
        }
        return named.isEmpty() ? null : named.get(0);
    }

    /** The id of a space that this account has named. */
    public static String idOf(String named, String account) {
        return named.equals(PERSONAL) ? account : named;
    }

    private Optional<String> ownerOfId(String route) {
        for (OwnerQuery query : owners) {
            Matcher id = query.collections().matcher(route);
            if (id.matches()) {
                return db.sql(query.sql(), id.group(1))
                        .query((row, n) -> row.getString(1))
                        .optional();
            }
        }
        return Optional.empty();
    }

    private Caller enter(Caller caller, String space, @Nullable String bound) {
        if (bound != null && !bound.equals(space)) {
            throw ErrorCode.NOT_FOUND.problem("This token is bound to another space, and sees nothing outside it.");
        }
        return find(caller, space).orElseThrow(() -> Memberships.noSpace(space));
    }

    private Optional<Caller> find(Caller caller, String space) {
        return memberships.role(space, caller.actorId()).map(role -> caller.in(space, role));
    }

    /** The caller in the space that a move names, or in its own if it names none. */
    public Caller moveTarget(Caller caller, @Nullable String space, HttpServletRequest request) {
        return space == null
                ? caller
                : enter(
                        caller,
                        idOf(space, caller.actorId()),
                        Credential.of(request).space());
    }

    /** In the transaction of a move: checks the caller's present role in both spaces. */
    public void recheck(Caller from, Caller to) {
        memberships.recheck(to, Role.EDITOR, "put files into it");
        if (!from.owner().equals(to.owner())) {
            // Otherwise an editor could erase them in a space of their own.
            memberships.recheck(from, Role.MANAGER, "move files to another space");
        }
    }
}
