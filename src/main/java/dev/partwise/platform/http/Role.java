package dev.partwise.platform.http;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.util.Locale;
import java.util.stream.Stream;

/** What a member may do in a space. Each role includes those before it. */
public enum Role {
    /** Reads. */
    VIEWER,
    /** Also writes and makes links. */
    EDITOR,
    /** Also sets members and erases for good. Every account is the manager of its personal space. */
    MANAGER;

    public static Role parse(String text) {
        return Stream.of(values())
                .filter(role -> role.wireName().equals(text))
                .findFirst()
                .orElseThrow(() -> ErrorCode.INVALID_REQUEST.problem(
                        "role is " + Problem.quote(text) + ", but can be viewer, editor or manager."));
    }

    @JsonValue
    public String wireName() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean includes(Role other) {
        return compareTo(other) >= 0;
    }

    /** Throws a 403 unless this role includes the other. The action completes "cannot". */
    public void require(Role needed, String action) {
        if (!includes(needed)) {
            throw ErrorCode.FORBIDDEN.problem("As " + (this == EDITOR ? "an " : "a ") + wireName()
                    + " of this space, you cannot " + action + ". Ask one of its managers.");
        }
    }
}
