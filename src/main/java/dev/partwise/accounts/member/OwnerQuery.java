package dev.partwise.accounts.member;

import java.util.regex.Pattern;

/**
 * Finds the space of whatever a URL names by its id.
 *
 * @param collections a pattern for the part of a route before the id
 * @param sql returns the space's id for that id
 */
public record OwnerQuery(Pattern collections, String sql) {
    public OwnerQuery(String collections, String sql) {
        this(Pattern.compile("(?s)/(?:" + collections + ")/(\\w{1,64})(?:/.*)?"), sql);
    }
}
