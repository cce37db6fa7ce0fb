package dev.partwise.accounts.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.partwise.accounts.member.Grants;
import dev.partwise.accounts.space.Members;
import dev.partwise.accounts.space.Space;
import dev.partwise.accounts.space.Spaces;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The API for shared spaces and their members. */
@RestController
final class SpaceController {
    private final Spaces spaces;
    private final Members members;
    private final Limits limits;

    /** A member, with what removing them would revoke or pass on. */
    record MemberDetails(@JsonUnwrapped Members.Member member, List<Grants.Grant> grants) {}

    SpaceController(Spaces spaces, Members members, Settings settings) {
        this.spaces = spaces;
        this.members = members;
        this.limits = settings.limits();
    }

    @PostMapping("/api/spaces")
    ResponseEntity<Space> create(Caller caller, HttpServletRequest request) throws IOException {
        Space space = spaces.create(caller, Credential.of(request), Params.read(request, limits, "name"));
        return Replies.created(caller.baseUrl() + "/api/spaces/" + space.id(), space);
    }

    @GetMapping("/api/spaces")
    Map<String, @Nullable Object> list(
            Caller caller,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor,
            HttpServletRequest request) {
        return spaces.list(caller, Credential.of(request), Paging.of(limit, cursor))
                .named("spaces");
    }

    @GetMapping("/api/spaces/{id}")
    Space get(Caller caller, @PathVariable String id, HttpServletRequest request) {
        return spaces.get(caller, Credential.of(request), id);
    }

    @PatchMapping("/api/spaces/{id}")
    Space change(Caller caller, @PathVariable String id, HttpServletRequest request) throws IOException {
        return spaces.change(caller, Credential.of(request), id, Params.read(request, limits, "name", "quota"));
    }

    @DeleteMapping("/api/spaces/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void delete(Caller caller, @PathVariable String id, HttpServletRequest request) {
        spaces.delete(caller, Credential.of(request), id);
    }

    @GetMapping("/api/spaces/{id}/members")
    Map<String, @Nullable Object> members(
            Caller caller,
            @PathVariable String id,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor,
            HttpServletRequest request) {
        return members.list(caller, Credential.of(request), id, Paging.of(limit, cursor))
                .named("members");
    }

    /** An administrator who is not a member sees no grants, since a share is named after its file. */
    @GetMapping("/api/spaces/{id}/members/{user}")
    MemberDetails member(
            Caller caller, @PathVariable String id, @PathVariable String user, HttpServletRequest request) {
        Credential credential = Credential.of(request);
        Members.Member member = members.get(caller, credential, id, user);
        return new MemberDetails(
                member, spaces.get(caller, credential, id).role() == null ? List.of() : members.grantsOf(id, member));
    }

    @PutMapping("/api/spaces/{id}/members/{user}")
    Members.Member put(Caller caller, @PathVariable String id, @PathVariable String user, HttpServletRequest request)
            throws IOException {
        Credential credential = Credential.of(request);
        Space space = spaces.get(caller, credential, id);
        if (!credential.isAdmin()) {
            Spaces.requireManager(space, "set its members");
        }
        return members.put(
                caller,
                credential,
                id,
                user,
                Role.parse(Params.read(request, limits, "role").text("role")));
    }

    @DeleteMapping("/api/spaces/{id}/members/{user}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void remove(Caller caller, @PathVariable String id, @PathVariable String user, HttpServletRequest request) {
        members.remove(caller, Credential.of(request), id, user);
    }
}
