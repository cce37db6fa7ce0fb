package dev.partwise.ops.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.Accounts;
import dev.partwise.ops.backup.Backup;
import dev.partwise.ops.backup.Restore;
import dev.partwise.ops.check.Check;
import dev.partwise.ops.importing.Import;
import dev.partwise.ops.maintenance.Storage;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.settings.SettingFaults;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.storage.cleanup.Heartbeats;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.Environment;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Reads the command line. Flags with a dot in their name are settings, just as for the server. */
@Command(
        name = "java -jar partwise.jar",
        synopsisSubcommandLabel = "[COMMAND] [--SETTING=VALUE...]",
        description = "With no command, runs the server.",
        footer =
                "%nCommands take the server's settings, such as --partwise.data-dir=DIR. Exit status: 0 done, 1 failed or found damage, 2 wrong usage.")
public final class Cli {
    private final String[] flags;

    @CommandLine.Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = CommandLine.ScopeType.INHERIT,
            description = "Shows this help.")
    boolean help;

    @CommandLine.Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Shows the version.")
    boolean version;

    private Cli(String[] flags) {
        this.flags = flags;
    }

    /** Returns the exit status. */
    public static int run(String[] arguments) {
        // Java puts this character for bytes that the locale cannot read.
        if (Stream.of(arguments).anyMatch(argument -> argument.contains("\uFFFD"))) {
            System.err.println("An argument is not in the encoding of the locale. For UTF-8, set LC_ALL=C.UTF-8.");
            return CommandLine.ExitCode.USAGE;
        }
        Map<Boolean, List<String>> isSetting = Stream.of(arguments)
                .collect(Collectors.partitioningBy(argument -> argument.matches("(?s)--[\\w-]+\\..*")));
        List<String> settings = requireNonNull(isSetting.get(true));
        CommandLine commands = new CommandLine(new Cli(settings.toArray(String[]::new)));
        // Only the jar has a manifest with the version.
        String release = requireNonNullElse(Cli.class.getPackage().getImplementationVersion(), "(not built as a jar)");
        commands.getCommandSpec().version("Partwise " + release);
        // The usual message would quote the stray value, which may be a secret.
        settings.stream()
                .filter(setting -> !setting.contains("="))
                .findFirst()
                .ifPresent(bare -> commands.setParameterExceptionHandler((failure, given) -> {
                    failure.getCommandLine().getErr().println("Write " + bare + "=VALUE, with = and no space.");
                    return CommandLine.ExitCode.USAGE;
                }));
        return commands.setExpandAtFiles(false)
                .setExecutionExceptionHandler((failure, line, parsed) -> {
                    Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
                    StartupException refused = SettingFaults.explain(failure);
                    line.getErr()
                            .println(
                                    refused != null
                                            ? refused.getMessage() + " " + refused.action()
                                            : "Failed: "
                                                    + (cause instanceof Problem
                                                                    || ExceptionUtils.indexOfType(
                                                                                    failure, BindException.class)
                                                                            >= 0
                                                            ? cause.getMessage()
                                                            : cause));
                    return 1;
                })
                .execute(requireNonNull(isSetting.get(false)).toArray(String[]::new));
    }

    @Command(
            name = "verify",
            description =
                    "Checks the hash of every stored blob, and lists damaged and missing ones with their files. The server may be running.")
    int verify() throws IOException {
        try (Storage storage = Storage.visit(environment())) {
            return Verify.run(storage);
        }
    }

    @Command(
            name = "check",
            description =
                    "Tries the data folder, database, bucket, mail server, sign-on provider and public URL, without serving.")
    int check() {
        return new Check(environment()).run();
    }

    @Command(
            name = "backup",
            description =
                    "Adds a snapshot to a backup, and copies only the contents that are new. The server may be running.")
    int backup(
            @Parameters(paramLabel = "FOLDER", description = "A new or empty folder, or that of an earlier backup.")
                    Path target,
            @CommandLine.Option(
                            names = "--keep",
                            paramLabel = "N",
                            description = "Removes all but the newest N snapshots.")
                    @Nullable
                    Integer keep)
            throws IOException, SQLException {
        if (keep != null && keep < 1) {
            System.err.println("--keep must be at least 1.");
            return CommandLine.ExitCode.USAGE;
        }
        try (Storage storage = Storage.visit(environment())) {
            return Backup.run(storage, target.toAbsolutePath(), requireNonNullElse(keep, Integer.MAX_VALUE));
        }
    }

    @Command(name = "restore", description = "Fills the empty partwise.data-dir from a backup, and checks every hash.")
    int restore(
            @Parameters(paramLabel = "FOLDER", description = "The backup. It is only read.") Path backup,
            @CommandLine.Option(
                            names = "--at",
                            paramLabel = "TIME",
                            description = "Takes the newest snapshot up to this time, such as 2027-03-01T12:00:00Z.")
                    @Nullable
                    String at)
            throws IOException {
        Instant time;
        try {
            time = at == null ? null : Restore.time(at);
        } catch (Problem wrong) {
            System.err.println(wrong.detail());
            return CommandLine.ExitCode.USAGE;
        }
        return Restore.run(environment(), backup, time);
    }

    @Command(
            name = "import",
            description =
                    "Stores the files of a folder on this machine. Run again, it adds what is new or changed. Stop a single server first.")
    int importTree(
            @Parameters(paramLabel = "FOLDER", description = "It is only read.") Path folder,
            @CommandLine.Option(
                            names = "--account",
                            paramLabel = "NAME",
                            description = "Whose files they become. By default admin's.")
                    @Nullable
                    String account,
            @CommandLine.Option(
                            names = "--space",
                            paramLabel = "ID",
                            description = "The shared space that gets them instead.")
                    @Nullable
                    String space,
            @CommandLine.Option(
                            names = "--to",
                            paramLabel = "PATH",
                            defaultValue = "",
                            description = "The folder that gets them. By default the top.")
                    String to)
            throws IOException {
        return Import.run(flags, folder, account, space, to);
    }

    @Command(
            name = "export",
            description =
                    "Writes the files out as FOLDER/ACCOUNT/PATH. Older files at the same path are numbered. The server may be running.")
    int export(@Parameters(paramLabel = "FOLDER", description = "A new or empty folder.") Path target)
            throws IOException {
        try (Storage storage = Storage.visit(environment())) {
            return Export.run(storage, empty(target));
        }
    }

    @Command(
            name = "migrate",
            description =
                    "Copies the stopped single server in partwise.data-dir to the PostgreSQL of spring.datasource.url and the S3 of partwise.s3.bucket. It can be run again until data is changed on the cluster.")
    int migrate() throws IOException, InterruptedException {
        Environment environment = environment();
        try (Storage source = Storage.singleNode(environment);
                Storage target = Storage.cluster(environment)) {
            return new Migrate(source, target).run();
        }
    }

    @Command(
            name = "recover",
            description =
                    "Adds the stored files that the database lacks to admin's folder recovered/. The database may be missing or old. Stop the server first.")
    int recover(
            @CommandLine.Option(
                            names = "--unsettled",
                            description = "Also lists, in a separate folder, files whose upload a crash interrupted.")
                    boolean unsettled)
            throws IOException, InterruptedException {
        try (Storage storage = Storage.stopped(environment())) {
            StoppedNodes.await(storage);
            return new Recover(storage, unsettled).run();
        }
    }

    @Command(
            name = "encrypt",
            description =
                    "Encrypts all unencrypted data with partwise.encryption.key. Stop the server first. It can be interrupted and run again.")
    int encrypt() throws IOException, InterruptedException {
        Environment environment = environment();
        Storage.requireKeyAndCatalog(environment);
        try (Storage storage = Storage.stopped(environment)) {
            StoppedNodes.await(storage);
            DataFolder.deleteCaches(storage.settings());
            try (Heartbeats heartbeats = new Heartbeats(storage.db(), storage.settings())) {
                return new Encrypt(storage, heartbeats).run();
            }
        }
    }

    @Command(
            name = "change-key",
            description =
                    "Like encrypt, and also re-encrypts the data that uses partwise.encryption.previous-key, which is not needed afterwards.")
    int changeKey() throws IOException, InterruptedException {
        return encrypt();
    }

    @Command(
            name = "reset-password",
            description = "Gives the account admin a new password, and prints it. The server may be running.")
    int resetPassword() throws IOException {
        try (Storage storage = Storage.visit(environment())) {
            String password = new Accounts(storage.db(), storage.accountNotes()).resetAdmin();
            if (password == null) {
                throw new StartupException(
                        "There are no accounts: the server runs in local mode, with no login.",
                        "Set partwise.admin.password to enable accounts.");
            }
            System.out.println("Log in as admin with the password: " + password);
            return 0;
        }
    }

    /** Flags, variables and application.yml, read as the server reads them. */
    private Environment environment() {
        return new SpringApplicationBuilder(Object.class)
                .web(WebApplicationType.NONE)
                .logStartupInfo(false)
                .properties("logging.level.root=warn")
                .run(flags)
                .getEnvironment();
    }

    private static Path empty(Path folder) throws IOException {
        if (Files.exists(folder) && !PathUtils.isEmptyDirectory(folder)) {
            throw new StartupException(folder + " is not empty.", "Name a new or empty folder.");
        }
        return folder.toAbsolutePath();
    }
}
