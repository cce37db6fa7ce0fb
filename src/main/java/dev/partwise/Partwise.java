package dev.partwise;

import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.ops.OutOfMemoryExit;
import dev.partwise.ops.TermSignal;
import dev.partwise.ops.command.Cli;
import dev.partwise.platform.io.Threads;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.scheduling.annotation.EnableScheduling;

/** The jar's entry point. It runs a command if the arguments name one, and otherwise starts the server. */
@SpringBootApplication(proxyBeanMethods = false)
@EnableScheduling
public final class Partwise {
    private Partwise() {}

    public static void main(String[] args) {
        if (args.length > 0
                && (!args[0].startsWith("--") || Stream.of(args).anyMatch(arg -> arg.matches("--help|--version")))) {
            System.exit(Cli.run(args));
        }
        // Tika takes half a second to load its rules and needs no settings, so it can begin now.
        Threads.daemons("types-")
                .newThread(() -> ContentTypes.canonical("text/plain"))
                .start();
        TermSignal.exitCleanly();
        SpringApplication server = new SpringApplication(Partwise.class);
        server.addListeners(new OutOfMemoryExit());
        server.run(args);
    }
}
