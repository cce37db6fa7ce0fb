package dev.partwise.protocol.webdav.lock;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The If header (RFC 4918, 10.4). It is true if all conditions in one of its lists are. Tomcat's parser is not used
 * because it accepts a request whose header it cannot parse.
 */
public record IfHeader(List<Clause> clauses) {
    /** Each resource may cost a database query. */
    private static final int MAX_RESOURCES = 100;

    private static final Pattern PIECE = Pattern.compile(
            "\\G\\s*+(?:(?<mark>[(),]|(?i:not))|<(?<url>[^<>]++)>|\\[\\s*+(?<tag>(?:W/)?\"[^\"]*+\"|[^\\]\"\\s]++)\\s*+])");

    /**
     * One list in parentheses.
     *
     * @param resource the URL that it applies to, or "" for the request's URL
     */
    public record Clause(String resource, List<Condition> conditions) {}

    /** A lock token or an entity tag. */
    public record Condition(boolean negated, boolean isToken, String value) {}

    /** A resource's entity tag or "", and the tokens of the locks on it. */
    public record State(String etag, Set<String> tokens) {
        public static final State NONE = new State("", Set.of());

        boolean meets(Condition condition) {
            return condition.negated()
                    != (condition.isToken() ? tokens.contains(condition.value()) : etag.equals(condition.value()));
        }
    }

    public static IfHeader parse(@Nullable String header) {
        String text = requireNonNullElse(header, "").strip();
        List<Clause> clauses = new ArrayList<>();
        Matcher piece = PIECE.matcher(text);
        String resource = "";
        boolean awaitsList = false;
        for (int end = 0; end < text.length(); end = piece.end()) {
            next(piece, text);
            if (piece.group("url") != null && !awaitsList) {
                resource = piece.group("url");
                awaitsList = true;
            } else if ("(".equals(piece.group("mark"))) {
                clauses.add(new Clause(resource, conditions(piece, text)));
                awaitsList = false;
            } else if (!",".equals(piece.group("mark"))) {
                throw malformed(text);
            }
        }
        if (awaitsList || (clauses.isEmpty() && !text.isEmpty())) {
            throw malformed(text);
        }
        if (clauses.stream().map(Clause::resource).distinct().count() > MAX_RESOURCES) {
            throw ErrorCode.INVALID_REQUEST.problem("The If header names more than " + MAX_RESOURCES + " URLs.");
        }
        return new IfHeader(clauses);
    }

    /** Parses conditions up to the closing parenthesis. */
    private static List<Condition> conditions(Matcher piece, String text) {
        List<Condition> conditions = new ArrayList<>();
        while (!")".equals(next(piece, text).group("mark")) || conditions.isEmpty()) {
            boolean negated = "not".equalsIgnoreCase(piece.group("mark"));
            if (negated) {
                next(piece, text);
            }
            if (piece.group("mark") != null) {
                throw malformed(text);
            }
            boolean isToken = piece.group("url") != null;
            conditions.add(new Condition(negated, isToken, piece.group(isToken ? "url" : "tag")));
        }
        return conditions;
    }

    private static Matcher next(Matcher piece, String text) {
        if (!piece.find()) {
            throw malformed(text);
        }
        return piece;
    }

    private static Problem malformed(String text) {
        return ErrorCode.INVALID_REQUEST.problem("The If header " + Problem.quote(text)
                + " cannot be read. It takes lists such as (<LOCK-TOKEN> [\"ETAG\"]).");
    }

    /** Returns the submitted lock tokens. A token counts as submitted even if its list is false. */
    public Set<String> tokens() {
        return clauses.stream()
                .flatMap(clause -> clause.conditions().stream())
                .filter(condition -> condition.isToken() && !condition.negated())
                .map(Condition::value)
                .collect(Collectors.toSet());
    }

    /** Evaluates the header, looking up the state of each {@link Clause#resource} at most once. */
    public boolean holds(Function<String, State> states) {
        Map<String, State> known = new HashMap<>();
        return clauses.isEmpty()
                || clauses.stream()
                        .anyMatch(clause -> clause.conditions().stream()
                                .allMatch(known.computeIfAbsent(clause.resource(), states)::meets));
    }
}
