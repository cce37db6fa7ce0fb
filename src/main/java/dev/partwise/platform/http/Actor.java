package dev.partwise.platform.http;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * Who did something, as events and the activity record name them.
 *
 * @param type account, link, system, or anonymous for a failed login
 * @param id of the account or the link
 * @param token the name of the API token that the account used
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Actor(
        String type,
        @Nullable String id,
        String name,
        @Nullable String token) {
    /** The server itself, as when an upload expires. */
    public static final Actor SYSTEM = new Actor("system", null, "Partwise", null);

    /** The columns in which a table stores an actor. */
    public static final String COLUMNS = "actor_type, actor_id, actor_name, actor_token";

    public static Actor account(String id, String name, @Nullable String token) {
        return new Actor("account", id, name, token);
    }

    public static Actor link(String id, String name) {
        return new Actor("link", id, name, null);
    }

    public static Actor read(ResultSet row) throws SQLException {
        return new Actor(
                row.getString("actor_type"),
                row.getString("actor_id"),
                row.getString("actor_name"),
                row.getString("actor_token"));
    }

    /** The values of {@link #COLUMNS}, followed by others. */
    public @Nullable Object[] columnsAnd(@Nullable Object... others) {
        return ArrayUtils.addAll(new @Nullable Object[] {type, id, name, token}, others);
    }
}
