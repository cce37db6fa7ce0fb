package dev.partwise.platform.tomcat;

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

/** Gives each request its part of the one memory budget, and takes it back. It follows Spring Security, which tells whose it is. */
@Component
@Order(0)
public final class MemoryFilter extends HttpFilter implements MeterBinder {
    /** The request attribute that says that there are no other accounts, so only links need room beside this one. */
    public static final String SOLE_ACCOUNT = "partwise.soleAccount";

    private static final long serialVersionUID = 1;

    /** Tomcat's buffers, which a slow client holds for long. */
    private static final int PER_REQUEST = 112 * 1024;

    /** The same with the buffers of the decoders. */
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
        boolean hasBody =
                !request.getMethod().equals("GET") && !request.getMethod().equals("HEAD");
        // A busy server is still alive, and its metrics are wanted most then.
        if (!hasBody && request.getServletPath().startsWith("/actuator/")) {
            chain.doFilter(request, response);
            return;
        }
        Caller caller = (Caller) request.getAttribute(Caller.ATTRIBUTE);
        List<Tenant> tenants = caller == null ? ofAnonymous(request) : ofAccount(caller, request);
        // A stranger's body could stall with all that it has drawn.
        try (Memory memory = Memory.begin(budget, tenants, caller != null || !hasBody)) {
            memory.reserve(hasBody ? perBody : PER_REQUEST);
            chain.doFilter(request, response);
        }
    }

    private static List<Tenant> ofAccount(Caller caller, HttpServletRequest request) {
        return List.of(new Tenant(
                "account " + caller.owner(), request.getAttribute(SOLE_ACCOUNT) == null ? 7 / 8.0 : 15 / 16.0));
    }

    /** One IP address leaves room on its link for other senders, and at that address for other links. */
    private static List<Tenant> ofAnonymous(HttpServletRequest request) {
        Matcher path = ENTRY_POINT.matcher(request.getServletPath());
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
                .description("What requests hold of the memory budget")
                .register(meters);
    }
}
