package dev.partwise.accounts.web;

import dev.partwise.accounts.member.Grants;
import java.util.List;

/**
 * What someone's leaving a space would end, as the fragment {@code settings :: departure} shows it.
 *
 * @param space its name
 * @param named whether the reader may see the names of the grants, or only how many they are
 * @param orphaned whether the space would have no manager
 */
public record Departure(String space, List<Grants.Grant> grants, boolean named, boolean orphaned) {
    public List<Grants.Grant> ofType(String type) {
        return grants.stream().filter(grant -> grant.type().equals(type)).toList();
    }

    /** Whether there may be more of this type than are listed. */
    public boolean hasMore(String type) {
        return ofType(type).size() >= Grants.MOST_LISTED;
    }
}
