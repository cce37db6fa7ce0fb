package dev.partwise.platform.tomcat;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.crypto.MasterKey;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.ClientAddress;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.io.MemoryBudget;
import dev.partwise.platform.io.Tenant;
import dev.partwise.platform.settings.Settings;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** Opens and closes each request's {@link Memory}. It runs after Spring Security, which identifies the caller. */
@Component
@Order(0)
public final class MemoryFilter extends HttpFilter implements MeterBinder {
    /** The request attribute that is set if there is only one account, which then leaves room only for links. */
    public static final String SOLE_ACCOUNT = "partwise.soleAccount";

    private static final long serialVersionUID = 1;

    /** Tomcat's buffers, which a slow client can hold for a long time. */
    private static final int PER_REQUEST = 112 * 1024;

    /** Tomcat's buffers and those of the body decoders. */
    private static final int PER_BODY = 176 * 1024;

    /** A link, a signed URL or the login page. */
    private static final Pattern ENTRY_POINT = Pattern.compile("/[rsd]/[^/]*|/[^/]*");

    private final transient MemoryBudget budget;
    private final int perBody;

    MemoryFilter(Settings settings, ConnectionLimits connections) {
        this.budget = new MemoryBudget(settings.limits(), connections.maxRequests());
        this.perBody = PER_BODY + (settings.encryption().isUsed() ? 2 * MasterKey.SEGMENT : 0);
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        // Health checks and metrics must work even when the budget is used up.
        if (!hasBody(request) && request.getServletPath().startsWith("/actuator/")) {
            chain.doFilter(request, response);
            return;
        }
        try (Memory memory = open(request)) {
            chain.doFilter(request, response);
        }
    }

    private static boolean hasBody(HttpServletRequest request) {
        return !request.getMethod().equals("GET") && !request.getMethod().equals("HEAD");
    }

    /** For a request that does not pass this filter too. The caller closes the result. */
    public Memory open(HttpServletRequest request) {
        Caller caller = (Caller) request.getAttribute(Caller.ATTRIBUTE);
        List<Tenant> tenants = caller == null ? ofAnonymous(request) : ofAccount(caller, request);
        // An anonymous upload may not borrow, because it could stall while it holds the memory.
        Memory memory = Memory.begin(budget, tenants, caller != null || !hasBody(request));
        try {
            memory.reserve(hasBody(request) ? perBody : PER_REQUEST);
            return memory;
        } catch (RuntimeException e) {
            memory.close();
            throw e;
        }
    }

    private static List<Tenant> ofAccount(Caller caller, HttpServletRequest request) {
        return List.of(new Tenant(
                "account " + caller.actorId(), request.getAttribute(SOLE_ACCOUNT) == null ? 7 / 8.0 : 15 / 16.0));
    }

    /** A sender must leave room for others on the same link, and for other links from the same IP address. */
    private static List<Tenant> ofAnonymous(HttpServletRequest request) {
        Matcher path = ENTRY_POINT.matcher(requireNonNullElse(request.getServletPath(), ""));
        String entryPoint = path.lookingAt() ? path.group() : "/";
        String address = ClientAddress.of(request.getRemoteAddr());
        return List.of(
                new Tenant(entryPoint + " from " + address, 1 / 2.0),
                new Tenant(entryPoint, 2 / 3.0),
                new Tenant("from " + address, 3 / 4.0));
    }

    @Override
    public void bindTo(MeterRegistry meters) {
        Gauge.builder("partwise.memory.drawn", budget::used)
                .baseUnit("bytes")
                .description("The part of the memory budget that requests have reserved")
                .register(meters);
    }
}
