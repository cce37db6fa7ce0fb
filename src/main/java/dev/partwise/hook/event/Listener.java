package dev.partwise.hook.event;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.Event;
import dev.partwise.hook.callout.Command;
import dev.partwise.hook.callout.Webhook;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.settings.HookSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;

/**
 * One configured listener.
 *
 * @param name links waiting deliveries to this listener across restarts
 */
record Listener(String name, Sink sink, HookSettings.ListenerSpec spec) {
    private static final Duration MAX_BACKOFF = Duration.ofHours(1);

    /** The longest that Standard Webhooks recommends. */
    private static final Duration URL_TIMEOUT = Duration.ofSeconds(30);

    /** This is long because a command does the work itself, and one that is killed repeats it at every attempt. */
    private static final Duration COMMAND_TIMEOUT = Duration.ofMinutes(10);

    /** Returns once the receiver has the event. */
    interface Sink {
        void deliver(String eventId, String json) throws IOException;
    }

    /** A webhook's response with a status other than 2xx. */
    private static final class HttpStatusException extends IOException {
        private static final long serialVersionUID = 1;

        private final long retryAfterMillis;

        HttpStatusException(Webhook.Response response) {
            super(response.describe());
            String seconds = response.headers().firstValue("Retry-After").orElse("");
            this.retryAfterMillis = seconds.matches("\\d{1,9}") ? Long.parseLong(seconds) * 1000 : 0;
        }
    }

    static Listener of(HookSettings.ListenerSpec spec, DataFolder folder) {
        HookSettings.requireOne(
                "url, command and journal", spec.url() != null, !spec.command().isEmpty(), spec.journal() != null);
        if (!Event.TYPES.containsAll(spec.events())) {
            throw new IllegalArgumentException("events can hold only " + String.join(", ", Event.TYPES));
        }
        if (!spec.spaces().stream().allMatch(space -> space.matches("admin|[a-z2-7]{26}"))) {
            throw new IllegalArgumentException("spaces takes ids, not names. GET /api/spaces lists them");
        }
        if (spec.url() != null) {
            Webhook webhook = new Webhook(spec.url(), spec.secret(), requireNonNullElse(spec.timeout(), URL_TIMEOUT));
            return named(spec, webhook, (id, json) -> {
                Webhook.Response response = webhook.post(id, json);
                if (response.status() == 410) {
                    throw new PermanentFailureException(response.describe());
                }
                if (!response.isSuccess()) {
                    throw new HttpStatusException(response);
                }
            });
        }
        if (spec.journal() != null) {
            return named(spec, spec.journal(), new Journal(spec.journal()));
        }
        Command command = new Command(spec.command(), requireNonNullElse(spec.timeout(), COMMAND_TIMEOUT), folder);
        return named(spec, command, (id, json) -> {
            Command.Outcome outcome = command.run(id, json);
            if (outcome.exit() != 0) {
                throw new IOException(outcome.describe());
            }
        });
    }

    static Listener of(BuiltInListener builtIn) {
        return new Listener(
                builtIn.name(),
                builtIn::deliver,
                new Binder().bindOrCreate("defaults", HookSettings.ListenerSpec.class));
    }

    /** The hash distinguishes targets that differ only in a query or an argument, which may be secret. */
    private static Listener named(HookSettings.ListenerSpec spec, Object target, Sink sink) {
        String hash = DigestUtils.sha256Hex(spec.url() + " " + spec.command() + " " + spec.journal());
        return new Listener(requireNonNullElse(spec.name(), target + " #" + hash.substring(0, 6)), sink, spec);
    }

    boolean wants(String type, String space) {
        return (spec.events().isEmpty() ? Event.USUAL : spec.events()).contains(type)
                && (spec.spaces().isEmpty() || spec.spaces().contains(space));
    }

    /** A move between spaces concerns both. */
    boolean wants(Event event) {
        return wants(event.type(), event.space())
                || (event.previousSpace() != null && wants(event.type(), event.previousSpace()));
    }

    /** Returns the time of the next attempt, or null after a permanent failure. */
    @Nullable
    Long nextAttempt(long now, int failures, Exception failure) {
        if (failure instanceof PermanentFailureException) {
            return null;
        }
        long retryAfter = failure instanceof HttpStatusException rejected
                ? Math.min(rejected.retryAfterMillis, MAX_BACKOFF.toMillis())
                : 0;
        return now + Math.max(retryAfter, backoffMillis(failures));
    }

    /** Doubles with each failure, with jitter so that a backlog is not retried all at once. */
    long backoffMillis(int failures) {
        double full = Math.min(
                (double) MAX_BACKOFF.toMillis(), (double) spec.firstRetry().toMillis() * Math.pow(2, failures - 1.0));
        return (long) (full * ThreadLocalRandom.current().nextDouble(0.7, 1));
    }
}
