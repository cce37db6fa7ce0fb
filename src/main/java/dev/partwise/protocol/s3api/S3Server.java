package dev.partwise.protocol.s3api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.platform.tomcat.ReasonPhraseProtocol;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Exception;
import dev.partwise.protocol.s3api.http.S3Response;
import dev.partwise.protocol.s3api.http.XmlReply;
import jakarta.annotation.PreDestroy;
import java.io.IOException;
import java.io.Writer;
import org.apache.catalina.valves.ErrorReportValve;
import org.apache.catalina.valves.ValveBase;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.config.AutowireCapableBeanFactory;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServer;
import org.springframework.boot.web.server.WebServerException;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.boot.web.server.context.WebServerApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.stereotype.Component;

/**
 * Serves the S3 API from a second Tomcat, which has the main server's settings but its own port. Keys are not routes, so
 * its requests pass no filter, hook or controller.
 */
@Component
public final class S3Server implements SmartLifecycle {
    private static final Logger log = LoggerFactory.getLogger(S3Server.class);

    /** Room for an object's 8 KB of headers, as much again for a download's overrides, and ours. */
    private static final int RESPONSE_HEADERS = 20 * 1024;

    private final S3Handler handler;
    private final AutowireCapableBeanFactory beans;
    private final @Nullable Integer port;
    private volatile @Nullable WebServer server;

    S3Server(S3Handler handler, AutowireCapableBeanFactory beans, Settings settings, ServerProperties main) {
        this.handler = handler;
        this.beans = beans;
        // A negative port turns the main server off, as the command import does.
        this.port = requireNonNullElse(main.getPort(), 0) < 0
                ? null
                : settings.s3Api().port();
    }

    @Override
    public void start() {
        if (port == null) {
            return;
        }
        TomcatServletWebServerFactory factory = new TomcatServletWebServerFactory();
        // This applies the customizers: the address, TLS, limits and metrics.
        beans.initializeBean(factory, "s3WebServerFactory");
        factory.setPort(port);
        factory.setProtocol(ReasonPhraseProtocol.class.getName());
        factory.setContextPath("");
        factory.addConnectorCustomizers(connector ->
                ((ReasonPhraseProtocol) connector.getProtocolHandler()).setMaxHttpResponseHeaderSize(RESPONSE_HEADERS));
        // A valve, since Tomcat keeps /META-INF and /WEB-INF from a servlet.
        factory.addContextValves(new ValveBase() {
            @Override
            public void invoke(
                    org.apache.catalina.connector.Request request, org.apache.catalina.connector.Response response)
                    throws IOException {
                handler.handle(request, new S3Response(response));
            }
        });
        factory.addContextCustomizers(
                context -> context.getParent().getPipeline().addValve(new MalformedRequests()));
        WebServer created = factory.getWebServer();
        try {
            created.start();
        } catch (WebServerException e) {
            created.destroy();
            throw new StartupException(
                    "The S3 API cannot listen on port " + port + ": " + e.getMessage(),
                    "Choose another partwise.s3-api.port, which is not server.port.");
        }
        server = created;
        log.info("The S3 API listens on port {}", port());
    }

    /** The port that is in use, which the setting 0 leaves to the system. */
    public int port() {
        return requireNonNull(server).getPort();
    }

    /** Lets uploads in flight finish, as the main server does. */
    @Override
    public void stop(Runnable stopped) {
        requireNonNull(server).shutDownGracefully(result -> stopped.run());
    }

    @PreDestroy
    @Override
    public void stop() {
        WebServer running = server;
        server = null;
        if (running != null) {
            running.stop();
            running.destroy();
        }
    }

    @Override
    public boolean isRunning() {
        return server != null;
    }

    @Override
    public int getPhase() {
        return WebServerApplicationContext.GRACEFUL_SHUTDOWN_PHASE;
    }

    /** Answers in XML what Tomcat refuses itself. It is the innermost error valve, so the one for JSON finds nothing to do. */
    private static final class MalformedRequests extends ErrorReportValve {
        @Override
        protected void report(
                org.apache.catalina.connector.Request request,
                org.apache.catalina.connector.Response response,
                @Nullable Throwable failure) {
            if (response.getStatus() < 400 || response.getContentWritten() > 0 || !response.setErrorReported()) {
                return;
            }
            S3Exception refusal = request.getAttribute(S3Handler.REFUSAL) instanceof S3Exception known
                    ? known
                    : response.getStatus() >= 500
                            ? S3Error.InternalError.because("The server failed to handle the request.")
                            : request.getCoyoteRequest().getBytesRead() > 0 || response.getStatus() == 408
                                    ? S3Error.RequestTimeout.because(
                                            "The body stalled, or ended before its declared length. Nothing was stored.")
                                    : S3Error.InvalidURI.because(
                                            "The request line or a header is malformed or too long. A key must be percent-encoded UTF-8, without %00 or .. as a name.");
            try {
                response.setStatus(refusal.error().status());
                response.setContentType(XmlReply.TYPE);
                response.setCharacterEncoding("UTF-8");
                Writer writer = response.getReporter();
                if (writer != null) {
                    writer.write(refusal.toXml("", "").document());
                    response.finishResponse();
                }
            } catch (IOException clientGone) {
                // The client has disconnected.
            }
        }
    }
}
