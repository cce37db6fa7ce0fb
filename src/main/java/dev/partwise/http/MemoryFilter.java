package dev.partwise.http;

import dev.partwise.cipher.MasterKey;
import dev.partwise.io.Memory;
import dev.partwise.io.MemoryBudget;
import dev.partwise.settings.Settings;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** Gives each request its part of the one memory budget, and takes it back. */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE + 6)
final class MemoryFilter extends HttpFilter implements MeterBinder {
    private static final long serialVersionUID = 1;

    /** The buffers of Tomcat and of the decoders, which a slow upload holds for long. */
    private static final int PER_BODY = 176 * 1024;

    private final transient MemoryBudget budget;
    private final int perBody;

    MemoryFilter(Settings settings) {
        this.budget = new MemoryBudget(settings.limits());
        this.perBody = PER_BODY + (settings.encryption().isUsed() ? 2 * MasterKey.SEGMENT : 0);
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        try (Memory memory = Memory.begin(budget)) {
            String method = request.getMethod();
            if (method.equals("POST") || method.equals("PUT") || method.equals("PATCH")) {
                memory.draw(perBody);
            }
            chain.doFilter(request, response);
        }
    }

    @Override
    public void bindTo(MeterRegistry meters) {
        Gauge.builder("partwise.memory.drawn", budget::used)
                .baseUnit("bytes")
                .description("What requests hold of the memory budget")
                .register(meters);
    }
}
