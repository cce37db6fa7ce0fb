package dev.partwise.ops.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.partwise.accounts.LoginPages;
import dev.partwise.accounts.sso.ProviderCheck;
import dev.partwise.hook.mail.FromAddress;
import dev.partwise.ops.Backends;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.DataSources;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.ProviderSettings;
import dev.partwise.platform.settings.SettingFaults;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.storage.blob.BlobStore;
import dev.partwise.storage.recovery.KeysInUse;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import javax.net.ssl.SSLException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.mail.autoconfigure.MailSenderAutoConfiguration;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.mail.javamail.JavaMailSenderImpl;

/** Tries each thing that the settings name, and says in a line what it found. It leaves nothing behind. */
public final class Check {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final Environment environment;
    private final Settings settings;
    private int faults;

    public Check(Environment environment) {
        this.environment = environment;
        this.settings = Storage.settings(environment);
    }

    /** Returns the exit status. */
    public int run() {
        report("Data folder", this::dataFolder);
        report("Database", this::database);
        report("Storage", this::storage);
        report("Mail", this::mail);
        report("Single sign-on", this::singleSignOn);
        report("Public URL", this::publicUrl);
        System.out.println("Faults: " + faults + ".");
        return faults == 0 ? 0 : 1;
    }

    private void report(String subject, Callable<String> trial) {
        try {
            System.out.println("ok     " + subject + ": " + trial.call());
        } catch (Exception e) {
            faults++;
            StartupException refusal = SettingFaults.explain(e);
            System.out.println("FAULT  " + subject + ": "
                    + (refusal == null ? describe(e) : refusal.getMessage() + " " + refusal.action()));
        }
    }

    private static String describe(Throwable failure) {
        for (Throwable cause : ExceptionUtils.getThrowableList(failure)) {
            if (cause instanceof UnknownHostException || cause instanceof UnresolvedAddressException) {
                return "Its host name is not known.";
            }
            if (cause instanceof SSLException) {
                return "No trusted TLS connection can be made: " + cause.getMessage();
            }
            if (cause instanceof SocketTimeoutException || cause instanceof HttpTimeoutException) {
                return "It does not answer in time.";
            }
        }
        if (failure instanceof Problem) {
            return "The bucket cannot be used. The warning above has the cause. Check the settings partwise.s3.*.";
        }
        return ExceptionUtils.indexOfType(failure, ConnectException.class) >= 0
                ? "Nothing accepts a connection at its host and port."
                : String.valueOf(NestedExceptionUtils.getMostSpecificCause(failure)
                                .getMessage())
                        .strip();
    }

    private String dataFolder() {
        Path folder = settings.dataDir().toAbsolutePath().normalize();
        DataFolder.requireUsable(folder);
        Path existing = folder;
        while (!Files.exists(existing)) {
            existing = requireNonNull(existing.getParent());
        }
        if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
            throw new StartupException(
                    existing + " is not a folder that " + System.getProperty("user.name") + " may write.",
                    "Change its owner, or partwise.data-dir.");
        }
        long free = existing.toFile().getUsableSpace();
        if (free <= settings.limits().minFreeDisk().toBytes()) {
            throw new StartupException(
                    "Only " + Sizes.format(free) + " are free, so uploads would be refused.",
                    "Make room, or lower partwise.limits.min-free-disk.");
        }
        return folder + (existing.equals(folder) ? " can be written" : " will be created") + ", and "
                + Sizes.format(free) + " are free.";
    }

    private String database() {
        String url = DataSources.url(environment, settings.dataDir());
        if (url.equals(DataSources.sqliteIn(settings.dataDir()))
                && !Files.exists(settings.dataDir().resolve("catalog.db"))) {
            return "The first start will create catalog.db.";
        }
        DataSources.tryOut(url, environment);
        return DataSources.isPostgres(url) ? "PostgreSQL accepts the login." : "SQLite's file can be opened.";
    }

    private String storage() throws IOException {
        Keyring keyring = new Keyring(settings.encryption());
        try (DataFolder folder = DataFolder.openToRead(settings.dataDir(), settings);
                BlobStore blobs = Backends.blobStore(settings, folder)) {
            if (settings.s3().isUsed()) {
                blobs.checkReachable();
                String note = "check-" + Ids.next();
                blobs.notes().put(note, out -> out.write('\n'));
                blobs.notes().open(note).close();
                blobs.notes().delete(note);
            }
            keyring.require(KeysInUse.noted(blobs.notes()));
        }
        return (settings.s3().isUsed()
                        ? "The bucket can be written, read and listed."
                        : "Files are kept in the data folder.")
                + (keyring.current() == null ? " They are not encrypted." : " The encryption key fits.");
    }

    private String mail() throws MessagingException {
        FromAddress.of(settings);
        if (environment.getProperty("spring.mail.host", "").isEmpty()) {
            return "Not set up.";
        }
        try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
            context.setEnvironment((ConfigurableEnvironment) environment);
            context.register(SslAutoConfiguration.class, MailSenderAutoConfiguration.class);
            context.refresh();
            JavaMailSenderImpl sender = context.getBean(JavaMailSenderImpl.class);
            for (String protocol : List.of("smtp", "smtps")) {
                sender.getJavaMailProperties()
                        .setProperty("mail." + protocol + ".timeout", String.valueOf(PATIENCE.toMillis()));
            }
            sender.testConnection();
            return sender.getHost() + " accepts the connection"
                    + (sender.getUsername() == null ? "" : ", and the login if it offers one") + ". No mail was sent.";
        } catch (AuthenticationFailedException e) {
            throw new StartupException(
                    "The mail server refuses the login: "
                            + String.valueOf(e.getMessage()).strip(),
                    "Check spring.mail.username and spring.mail.password.");
        }
    }

    private String singleSignOn() {
        List<LoginPages.SsoOption> providers = ProviderCheck.run(new ProviderSettings(environment, settings), settings);
        for (LoginPages.SsoOption provider : providers) {
            if (provider.fault() != null) {
                throw new StartupException(provider.fault(), "See docs/sso.md.");
            }
        }
        return providers.isEmpty() ? "Not set up." : "Each provider answers. Only a login tests the client's secret.";
    }

    private String publicUrl() throws IOException, InterruptedException {
        if (settings.publicUrl() == null) {
            return "Not set, so URLs follow each request.";
        }
        String url = settings.publicUrl().toString().replaceFirst("/+$", "");
        HttpResponse<InputStream> reply = HttpClient.newBuilder()
                .connectTimeout(PATIENCE)
                .build()
                .send(
                        HttpRequest.newBuilder(URI.create(url + "/actuator/health/liveness"))
                                .timeout(PATIENCE)
                                .build(),
                        HttpResponse.BodyHandlers.ofInputStream());
        try (InputStream body = reply.body()) {
            if (reply.statusCode() == 502 || reply.statusCode() == 503) {
                return "A proxy answers at " + url
                        + ", but reaches no Partwise. That is right only while the server is stopped.";
            }
            Optional<String> target = reply.headers().firstValue("Location");
            if (target.isPresent()) {
                throw new StartupException(
                        url + " redirects to " + Problem.quote(target.get()) + ".",
                        "Set partwise.public-url to the final address, with https:// if it has that.");
            }
            if (reply.statusCode() != 200 || !new String(body.readNBytes(100), UTF_8).contains("\"status\":\"UP\"")) {
                throw new StartupException(
                        url + " answers with status " + reply.statusCode() + ", and not as Partwise does.",
                        "Check partwise.public-url, where the proxy sends requests, and that accounts are on.");
            }
        }
        return "Partwise answers at " + url + ".";
    }
}
