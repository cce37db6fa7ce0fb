package dev.partwise.ops;

import static java.util.Objects.requireNonNull;

import dev.partwise.problem.Code;
import dev.partwise.problem.ErrorReplies;
import dev.partwise.problem.Problem;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.stereotype.Component;

/** Counts bytes, uploads and refusals. It sits in Tomcat, which alone knows how much of a body was read. */
@Component
final class Traffic implements WebServerFactoryCustomizer<TomcatServletWebServerFactory>, MeterBinder {
    private static final Pattern UPLOAD =
            Pattern.compile("POST .*(/uploads|/r/[^/]+|/tus/?)|PUT .*/files/.*|PATCH .*/tus/.*");

    private final LongAdder inFlight = new LongAdder();
    private final LongAdder received = new LongAdder();
    private final LongAdder sent = new LongAdder();
    private final Map<Code, LongAdder> refusals = new EnumMap<>(Code.class);

    Traffic() {
        Stream.of(Code.values()).forEach(code -> refusals.put(code, new LongAdder()));
    }

    @Override
    public void bindTo(MeterRegistry meters) {
        Gauge.builder("partwise.uploads.in.flight", inFlight::sum)
                .description("Requests that are bringing files")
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
                .description("Error replies")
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
                inFlight.add(upload);
                try {
                    getNext().invoke(request, response);
                } finally {
                    inFlight.add(-upload);
                    count(request, response);
                }
            }
        });
    }

    private void count(Request request, Response response) {
        received.add(request.getCoyoteRequest().getBytesRead());
        sent.add(
                request.getAttribute("org.apache.tomcat.sendfile.filename") == null
                        ? response.getContentWritten()
                        : response.getCoyoteResponse().getContentLengthLong());
        if (request.getAttribute(ErrorReplies.PROBLEM) instanceof Problem problem) {
            requireNonNull(refusals.get(problem.code())).increment();
        }
    }
}
