package dev.partwise.ops;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.tomcat.Sendfile;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.HandlerMapping;

/** Measures bytes, uploads, errors and durations. It is a valve, as only Tomcat knows how much of a body was read. */
@Component
final class RequestMetrics implements WebServerFactoryCustomizer<TomcatServletWebServerFactory>, MeterBinder {
    private static final Pattern UPLOAD = Pattern.compile(
            "POST .*(/uploads|/r/[^/]+|/tus/?|/filepond/?)|PUT .*/(files|dav)/.*|PATCH .*/(tus|filepond).*");

    private static final Pattern DAV = Pattern.compile("/dav(/|$)");

    private static final Set<String> METHODS = Set.of(
            "GET",
            "HEAD",
            "POST",
            "PUT",
            "PATCH",
            "DELETE",
            "OPTIONS",
            "PROPFIND",
            "PROPPATCH",
            "MKCOL",
            "COPY",
            "MOVE",
            "LOCK",
            "UNLOCK");

    private final LongAdder inFlight = new LongAdder();
    private final LongAdder received = new LongAdder();
    private final LongAdder sent = new LongAdder();
    private final Map<ErrorCode, LongAdder> refusals = new EnumMap<>(ErrorCode.class);

    private final Map<List<String>, Timer> timers = new ConcurrentHashMap<>();
    private volatile @Nullable MeterRegistry registry;

    RequestMetrics() {
        Stream.of(ErrorCode.values()).forEach(code -> refusals.put(code, new LongAdder()));
    }

    @Override
    public void bindTo(MeterRegistry meters) {
        registry = meters;
        Gauge.builder("partwise.uploads.in.flight", inFlight::sum)
                .description("Upload requests in progress")
                .register(meters);
        FunctionCounter.builder("partwise.received", received, LongAdder::sum)
                .baseUnit("bytes")
                .description("Request bodies")
                .register(meters);
        FunctionCounter.builder("partwise.sent", sent, LongAdder::sum)
                .baseUnit("bytes")
                .description("Response bodies")
                .register(meters);
        refusals.forEach((code, count) -> FunctionCounter.builder("partwise.refusals", count, LongAdder::sum)
                .tag("code", code.wireName())
                .description("Error responses")
                .register(meters));
    }

    @Override
    public void customize(TomcatServletWebServerFactory factory) {
        factory.addContextValves(new ValveBase() {
            @Override
            public void invoke(Request request, Response response) throws IOException, ServletException {
                int upload = UPLOAD.matcher(request.getMethod() + " " + request.getRequestURI())
                                .matches()
                        ? 1
                        : 0;
                long began = System.nanoTime();
                inFlight.add(upload);
                try {
                    getNext().invoke(request, response);
                } finally {
                    inFlight.add(-upload);
                    count(request, response);
                    time(request, response, System.nanoTime() - began);
                }
            }
        });
    }

    private void count(Request request, Response response) {
        received.add(request.getCoyoteRequest().getBytesRead());
        sent.add(
                Sendfile.isPending(request)
                        ? response.getCoyoteResponse().getContentLengthLong()
                        : response.getContentWritten());
        if (request.getAttribute(ErrorReplies.PROBLEM) instanceof Problem problem && !isProbe(request, problem)) {
            requireNonNull(refusals.get(problem.code())).increment();
        }
    }

    /** A client asks whether something exists, or whether it has to log in, and gets the answer as an error. */
    private static boolean isProbe(Request request, Problem problem) {
        String method = request.getMethod();
        return switch (problem.status()) {
            case 404 -> method.matches("HEAD|PROPFIND|OPTIONS");
            case 405, 409 -> method.equals("MKCOL");
            case 401 ->
                request.getHeader("Authorization") == null
                        && DAV.matcher(request.getRequestURI()).find();
            default -> false;
        };
    }

    /** Records the metric of Spring's own request timer, which is several times slower. */
    private void time(Request request, Response response, long nanos) {
        MeterRegistry meters = registry;
        if (meters != null) {
            Object route =
                    requireNonNullElse(request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE), "UNKNOWN");
            List<String> tags = List.of(
                    "method",
                    METHODS.contains(request.getMethod()) ? request.getMethod() : "UNKNOWN",
                    "uri",
                    route.toString(),
                    "status",
                    String.valueOf(response.getStatus()));
            timers.computeIfAbsent(tags, key -> meters.timer("http.server.requests", key.toArray(String[]::new)))
                    .record(nanos, TimeUnit.NANOSECONDS);
        }
    }
}
