package dev.partwise.platform.tomcat;

import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.settings.Settings;
import java.time.Duration;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.core.StandardHost;
import org.apache.coyote.UpgradeProtocol;
import org.apache.coyote.http11.AbstractHttp11Protocol;
import org.apache.coyote.http2.Http2Protocol;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.stereotype.Component;

/** Configures Tomcat for uploads. */
@Component
final class TomcatSetup implements WebServerFactoryCustomizer<TomcatServletWebServerFactory> {
    /** Characters that clients leave unescaped in file names and search patterns. */
    private static final String RELAXED = "\"<>[\\]^`{|}";

    private final Duration idleTimeout;
    private final ErrorReplies replies;
    private final ConnectionLimits connections;

    TomcatSetup(Settings settings, ErrorReplies replies, ConnectionLimits connections) {
        this.connections = connections;
        this.idleTimeout = settings.limits().idleTimeout();
        this.replies = replies;
    }

    @Override
    public void customize(TomcatServletWebServerFactory factory) {
        factory.addConnectorCustomizers(this::tune);
        factory.addEngineValves(connections.valve(), new DrainValve(idleTimeout), new DisconnectDetector());
        factory.addContextCustomizers(context -> {
            StandardHost host = (StandardHost) context.getParent();
            host.setErrorReportValveClass("");
            host.getPipeline().addValve(new ProblemValve(replies));
        });
    }

    private void tune(Connector connector) {
        AbstractHttp11Protocol<?> http = (AbstractHttp11Protocol<?>) connector.getProtocolHandler();
        connections.limit(http);
        // So that a request can be refused before the client sends its body.
        http.setContinueResponseTiming("onRead");
        int idleMillis = (int) Math.min(Integer.MAX_VALUE, idleTimeout.toMillis());
        http.setConnectionTimeout(idleMillis);
        http.setKeepAliveTimeout((int) Duration.ofSeconds(75).toMillis());
        // The size of one read. Each upload holds this much heap, and a thousand uploads must fit in 256 MB.
        http.setProperty("socket.appReadBufSize", "24576");
        http.setProperty("socket.directBuffer", "true");
        http.setRelaxedPathChars(RELAXED);
        http.setRelaxedQueryChars(RELAXED);
        if (http.findUpgradeProtocols().length > 0) {
            http.addUpgradeProtocol(new Http2WithoutBodies());
        }
        for (UpgradeProtocol upgrade : http.findUpgradeProtocols()) {
            if (upgrade instanceof Http2Protocol http2) {
                // HTTP/2 has timeouts of its own: within a frame, and between the frames of a stream.
                http2.setReadTimeout(idleMillis);
                http2.setWriteTimeout(idleMillis);
                http2.setStreamReadTimeout(idleMillis);
                http2.setStreamWriteTimeout(idleMillis);
                // Tomcat treats tiny frames as an attack, but an upload from a pipe or a log consists of them.
                http2.setOverheadDataThreshold(0);
            }
        }
        // This is safe because paths never reach the file system.
        connector.setEncodedSolidusHandling("passthrough");
        connector.setEncodedReverseSolidusHandling("passthrough");
    }

    /** Keeps requests with a body on HTTP/1.1. To upgrade one, Tomcat buffers the body and refuses more than 4 KB. */
    private static final class Http2WithoutBodies extends Http2Protocol {
        @Override
        public boolean accept(org.apache.coyote.Request request) {
            return request.getContentLengthLong() <= 0
                    && request.getHeader("Transfer-Encoding") == null
                    && super.accept(request);
        }
    }
}
