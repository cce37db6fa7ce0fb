package dev.partwise.files.catalog;

import dev.partwise.platform.db.FieldHashes;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The parameters request and field.NAME. An upload must match all that are given, even an empty one, so that an
 * application that lacks a user's id does not get everyone's uploads.
 */
public record UploadFilter(@Nullable String link, Map<String, List<String>> fields) {
    private static final int MOST_VALUES = 20;
    private static final String FIELD = "field.";

    public static UploadFilter of(Map<String, List<String>> parameters) {
        Map<String, List<String>> fields = new LinkedHashMap<>();
        parameters.forEach((name, values) -> {
            if (name.startsWith(FIELD)) {
                fields.put(name.substring(FIELD.length()), new ArrayList<>(new LinkedHashSet<>(values)));
            }
        });
        // The form that generated clients can send.
        for (String pair : parameters.getOrDefault("field", List.of())) {
            String[] halves = pair.split("=", 2);
            if (halves.length < 2) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "field is " + Problem.quote(pair) + ", but must be NAME=VALUE.");
            }
            fields.computeIfAbsent(halves[0], name -> new ArrayList<>()).add(halves[1]);
        }
        List<String> links = parameters.getOrDefault("request", List.of());
        if (fields.values().stream().mapToInt(List::size).sum() > MOST_VALUES || links.size() > 1) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Filter by one request and up to " + MOST_VALUES + " field values.");
        }
        // PostgreSQL refuses a NUL, and no link has the empty id.
        return new UploadFilter(links.isEmpty() ? null : Ids.isPlausible(links.get(0)) ? links.get(0) : "", fields);
    }

    public boolean isEmpty() {
        return link == null && fields.isEmpty();
    }

    /** The tables for {@link #where}. The field index comes first, and SQLite keeps the order of a cross join. */
    public String from() {
        return fields.isEmpty() ? " from uploads u" : " from upload_fields x cross join uploads u";
    }

    /** Selects the owner's candidates, which {@link #accepts} must confirm. It needs :owner, :link and :now. */
    public String where(String owner) {
        // The || '' makes the planner use the narrower index on link_id, not the one on owner.
        StringBuilder sql = new StringBuilder(
                link == null ? " where u.owner = :owner" : " where u.link_id = :link and u.owner || '' = :owner");
        List<Long> hashes = FieldHashes.of(owner, fields);
        for (int i = 0; i < hashes.size(); i++) {
            sql.append(
                    i == 0
                            ? " and u.seq = x.upload_seq and x.hash = " + hashes.get(i)
                            : " and exists (select 1 from upload_fields where hash = " + hashes.get(i)
                                    + " and upload_seq = u.seq)");
        }
        return sql + " and " + Visibility.UPLOAD;
    }

    /** The column with the upload's sequence number whose index gives the sort order. */
    String sequence() {
        return fields.isEmpty() ? "u.seq" : "x.upload_seq";
    }

    /** Compares the real values, because the index has only hashes. */
    public boolean accepts(Map<String, List<String>> stored) {
        return fields.entrySet().stream()
                .allMatch(
                        field -> stored.getOrDefault(field.getKey(), List.of()).containsAll(field.getValue()));
    }
}
