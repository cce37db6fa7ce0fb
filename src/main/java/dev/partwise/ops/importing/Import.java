package dev.partwise.ops.importing;

import dev.partwise.accounts.Account;
import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.LoginMode;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.ops.maintenance.Batches;
import dev.partwise.ops.maintenance.Progress;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.platform.text.FilePaths;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;

/** Runs the server without its ports, so that quotas, gates and events apply to an import as to any upload. */
public final class Import {
    private static final int THREADS = 3;

    /** A name, since the class depends on the commands. */
    private static final String SERVER = "dev.partwise.Partwise";

    private Import() {}

    /** Returns the exit status. */
    public static int run(String[] flags, Path folder, @Nullable String account, @Nullable String space, String to)
            throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new StartupException(
                    folder + " is not a folder.", "Name the folder whose contents are to be stored.");
        }
        String into = FilePaths.exact(to);
        try (ConfigurableApplicationContext server = start(flags);
                Batches batches = new Batches(THREADS)) {
            Caller caller = caller(server, account, space);
            SourceTree source =
                    new SourceTree(folder, server.getBean(Settings.class).dataDir());
            AtomicLong total = new AtomicLong();
            source.walk(
                    into,
                    (path, files) ->
                            files.forEach(file -> total.addAndGet(file.seen().size())));
            Progress progress = new Progress("Imported", "files", total.get());
            TreeImport tree = new TreeImport(server, caller, progress, batches);
            source.walk(into, tree);
            System.out.println("Files that were there already: " + tree.finish() + ".");
            return progress.finish();
        }
    }

    private static ConfigurableApplicationContext start(String[] flags) {
        SpringApplication server = new SpringApplication();
        server.setSources(Set.of(SERVER));
        server.setLogStartupInfo(false);
        server.setRegisterShutdownHook(false);
        // The command reports a failed start itself.
        server.setDefaultProperties(
                Map.of("logging.level.root", "warn", "logging.level.org.springframework.boot", "off"));
        server.addInitializers(context -> context.getEnvironment()
                .getPropertySources()
                .addFirst(new MapPropertySource(
                        "import", Map.of("server.port", "-1", "partwise.pictures.ahead", "false"))));

        return server.run(flags);
    }

    /** In a shared space, the server itself is the actor unless an account is named. */
    private static Caller caller(ConfigurableApplicationContext server, @Nullable String name, @Nullable String space) {
        Account account = name == null
                        || (name.equals(Caller.ADMIN)
                                && server.getBean(LoginMode.class).isLocal())
                ? null
                : server.getBean(Accounts.class).get(name);
        String owner = account == null ? Caller.ADMIN : account.id();
        if (space != null) {
            Memberships members = server.getBean(Memberships.class);
            if (!members.isShared(space)) {
                throw new StartupException(
                        "There is no shared space with the ID " + space + ".", "GET /api/spaces lists the IDs.");
            }
            if (account != null) {
                members.role(space, account.id())
                        .orElseThrow(() -> new StartupException(
                                name + " is no member of that space.", "Add them, or leave out --account."))
                        .require(Role.EDITOR, "import files");
            }
            owner = space;
        }
        String url = Objects.toString(server.getBean(Settings.class).publicUrl(), "http://localhost:8083");
        return new Caller(
                Sender.direct(owner, url.replaceFirst("/+$", "")),
                account == null ? Actor.SYSTEM : account.actor(),
                Role.EDITOR,
                null,
                false);
    }
}
