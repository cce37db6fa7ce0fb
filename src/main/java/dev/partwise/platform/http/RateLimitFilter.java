package dev.partwise.platform.http;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.settings.Settings;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.ConsumptionProbe;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.apache.catalina.Globals;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** Limits the requests per minute from each IP address, on routes that need no account. Each node counts separately. */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE + 5)
public final class RateLimitFilter extends HttpFilter {
    private static final long serialVersionUID = 1;
    private static final Logger log = LoggerFactory.getLogger(RateLimitFilter.class);
    private static final String APPENDED = "partwise.appended";
    private static final int MAX_ADDRESSES = 20_000;

    private final int perMinute;
    private final AtomicBoolean warned = new AtomicBoolean();
    private final transient LoadingCache<String, Bucket> buckets;

    RateLimitFilter(Settings settings) {
        this.perMinute = settings.limits().requestsPerMinute();
        this.buckets = Caffeine.newBuilder()
                .maximumSize(MAX_ADDRESSES)
                .expireAfterAccess(Duration.ofMinutes(1))
                .build(address -> Bucket.builder()
                        .addLimit(limit -> limit.capacity(perMinute).refillGreedy(perMinute, Duration.ofMinutes(1)))
                        .build());
    }

    /** Marks a request that appended to an existing upload, which exempts it from the limit. */
    public static void appended(HttpServletRequest request) {
        request.setAttribute(APPENDED, true);
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        warnOfProxy(request);
        String path = request.getServletPath();
        if (!path.startsWith("/r/")
                && !path.startsWith("/s/")
                && !path.startsWith("/i/")
                && !path.equals("/login")
                && !path.startsWith("/login/")) {
            chain.doFilter(request, response);
            return;
        }
        Bucket bucket = buckets.get(ClientAddress.of(request.getRemoteAddr()));
        // A PATCH can only append, so it runs first and is counted only if it did not.
        boolean patch = request.getMethod().equals("PATCH")
                || ("PATCH".equals(request.getHeader("X-HTTP-Method-Override"))
                        && request.getRequestURI().matches(".*/r/\\w+/tus/\\w+"));
        if (!patch) {
            count(bucket);
        }
        chain.doFilter(request, response);
        boolean appended = request.getAttribute(APPENDED) != null;
        if (patch && !appended) {
            count(bucket);
        } else if (!patch && appended) {
            bucket.addTokens(1);
        }
    }

    private void count(Bucket bucket) {
        ConsumptionProbe probe = bucket.tryConsumeAndReturnRemaining(1);
        if (!probe.isConsumed()) {
            long seconds = TimeUnit.NANOSECONDS.toSeconds(probe.getNanosToWaitForRefill()) + 1;
            throw ErrorCode.RATE_LIMITED
                    .problem("More than " + perMinute
                            + " requests a minute came from your IP address (partwise.limits.requests-per-minute). Try again in "
                            + seconds + " s.")
                    .withHeader("Retry-After", String.valueOf(seconds));
        }
    }

    /** Tomcat marks a request from a trusted proxy, and Spring's "framework" strategy removes the headers. */
    private void warnOfProxy(HttpServletRequest request) {
        if (!warned.get()
                && request.getAttribute(Globals.REQUEST_FORWARDED_ATTRIBUTE) == null
                && Stream.of("X-Forwarded-For", "Forwarded", "X-Real-IP")
                        .anyMatch(name -> request.getHeader(name) != null)
                && !warned.getAndSet(true)) {
            log.warn(
                    "A request from {} has proxy headers that are not trusted, so all clients behind the proxy share one IP address and one rate limit."
                            + " Set server.forward-headers-strategy=native, and server.tomcat.remoteip.internal-proxies if the proxy is not on a private network",
                    request.getRemoteAddr());
        }
    }
}
