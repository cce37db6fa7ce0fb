package dev.partwise.platform.settings;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;

/** Everything under {@code partwise.hooks}. docs/hooks.md has a recipe for each kind. */
public record HookSettings(
        @DefaultValue("false") boolean debug,
        @Nullable Path pluginDir,
        @DefaultValue List<Rule> rules,
        @DefaultValue List<GateSpec> gates,
        @DefaultValue List<ListenerSpec> listeners) {

    /** What to do with the requests that match a path pattern and, if there is one, a method. */
    public record Rule(
            @Nullable String path,
            @Nullable String method,
            @Nullable Reply reply,
            @Nullable String rewrite,
            @DefaultValue Map<String, String> requestHeaders,
            @DefaultValue Map<String, String> responseHeaders) {}

    /** The response that a rule sends itself. */
    public record Reply(
            @DefaultValue("200") int status,
            @Nullable String body,
            @DefaultValue("text/plain;charset=UTF-8") String contentType) {}

    /** One gate: type lists, a URL, a command or clamd. */
    public record GateSpec(
            @DefaultValue List<String> allowTypes,
            @DefaultValue List<String> denyTypes,
            @Nullable URI url,
            @Nullable String secret,
            @DefaultValue List<String> command,
            @Nullable String clamd,

            @DefaultValue("30s") @DurationUnit(ChronoUnit.SECONDS)
            Duration timeout) {}

    /** One listener: a URL, a command or a journal. */
    public record ListenerSpec(
            @Nullable String name,
            @Nullable URI url,
            @Nullable String secret,
            @DefaultValue List<String> command,
            @Nullable Path journal,
            @DefaultValue List<String> events,
            @DefaultValue List<String> spaces,

            @DurationUnit(ChronoUnit.SECONDS) @Nullable Duration timeout,

            @DefaultValue("3s") @DurationUnit(ChronoUnit.SECONDS)
            Duration firstRetry,

            @DefaultValue("3d") @DurationUnit(ChronoUnit.SECONDS)
            Duration giveUpAfter) {}

    /**
     * Builds an object from each item of a list setting.
     *
     * @param builder throws IllegalArgumentException for an invalid item, which fails startup and names the item
     */
    public static <S, T> List<T> build(String list, List<S> items, Function<S, T> builder) {
        List<T> built = new ArrayList<>();
        for (S item : items) {
            try {
                built.add(builder.apply(item));
            } catch (IllegalArgumentException e) {
                throw new StartupException(
                        "partwise.hooks." + list + "[" + built.size() + "] is wrong: " + e.getMessage(),
                        "Correct it. docs/hooks.md has an example of each kind.");
            }
        }
        return List.copyOf(built);
    }

    /** For {@link #build}: exactly one of the kinds must be given. */
    public static void requireOne(String kinds, Boolean... given) {
        if (Collections.frequency(List.of(given), true) != 1) {
            throw new IllegalArgumentException("it needs exactly one of " + kinds);
        }
    }
}
