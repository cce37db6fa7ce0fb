package dev.partwise.ops;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.LoginMode;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.settings.Settings;
import java.net.InetAddress;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.web.server.Ssl;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Logs the server's URL once it is ready. */
@Component
final class StartupMessage {
    private static final Logger log = LoggerFactory.getLogger(StartupMessage.class);

    private final ServerProperties server;
    private final Settings settings;
    private final LoginMode mode;
    private final DataFolder folder;

    StartupMessage(ServerProperties server, Settings settings, LoginMode mode, DataFolder folder) {
        this.server = server;
        this.settings = settings;
        this.mode = mode;
        this.folder = folder;
    }

    @EventListener
    public void announce(ApplicationReadyEvent ready) {
        String listening = url(ready.getApplicationContext().getEnvironment());
        log.info(
                "Partwise is ready at {}, {}. Data folder: {}",
                settings.publicUrl() == null ? listening : settings.publicUrl() + " (listening at " + listening + ")",
                mode.isLocal() ? "in local mode: no login, this machine only" : "with accounts: log in as admin",
                folder.resolve(""));
    }

    private String url(Environment environment) {
        InetAddress bound = server.getAddress();
        String host = bound == null || bound.isAnyLocalAddress() || bound.equals(InetAddress.getLoopbackAddress())
                ? "localhost"
                : bound.getHostAddress().replaceFirst(".*:.*", "[$0]");
        return (Ssl.isEnabled(server.getSsl()) ? "https://" : "http://") + host + ":"
                + environment.getProperty("local.server.port")
                + requireNonNullElse(server.getServlet().getContextPath(), "");
    }
}
