package dev.partwise.platform.tomcat;

import jakarta.servlet.ServletException;
import java.io.IOException;
import org.apache.catalina.Valve;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.apache.coyote.AbstractProtocol;
import org.springframework.boot.thread.Threading;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Limits connections to what the heap can hold, because each has buffers before any filter sees it. */
@Component
final class ConnectionLimits {
    private static final int TOMCAT_DEFAULT = 8192;

    /** Tomcat uses 96 KB for a request with incomplete headers. The remainder is left for the server. */
    private static final int BYTES_PER_CONNECTION = 160 * 1024;

    private final int maxConnections;
    private final int maxRequests;

    ConnectionLimits(Environment settings) {
        int fitting = (int) Math.min(TOMCAT_DEFAULT, Runtime.getRuntime().maxMemory() / BYTES_PER_CONNECTION);
        int given = settings.getProperty("server.tomcat.max-connections", Integer.class, fitting);
        this.maxConnections = given < 0 ? Integer.MAX_VALUE : given;
        this.maxRequests = Threading.VIRTUAL.isActive(settings)
                ? maxConnections
                : Math.min(maxConnections, settings.getRequiredProperty("server.tomcat.threads.max", Integer.class));
    }

    int maxRequests() {
        return maxRequests;
    }

    void limit(AbstractProtocol<?> protocol) {
        // Cached processors keep their buffers.
        protocol.setProcessorCache(Math.min(protocol.getProcessorCache(), Math.max(1, maxConnections / 16)));
        if (maxConnections != Integer.MAX_VALUE) {
            protocol.setMaxConnections(maxConnections);
        }
    }

    /** When connections get scarce, this keeps clients from holding one after their request has ended. */
    Valve valve() {
        return new ValveBase() {
            @Override
            public void invoke(Request request, Response response) throws IOException, ServletException {
                long open = ((AbstractProtocol<?>) request.getConnector().getProtocolHandler()).getConnectionCount();
                // Sendfile holds the connection after the request has ended, however slowly the client reads.
                if (open > maxConnections / 8) {
                    Sendfile.forbid(request);
                }
                if (open > maxConnections * 3L / 4 && request.getProtocol().equals("HTTP/1.1")) {
                    response.setHeader("Connection", "close");
                }
                getNext().invoke(request, response);
            }
        };
    }
}
