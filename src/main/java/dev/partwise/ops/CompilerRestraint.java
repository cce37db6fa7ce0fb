package dev.partwise.ops;

import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.JMRuntimeException;
import javax.management.ObjectName;

/**
 * On few cores, Java's optimizing compiler takes its time from the start and from the first requests. Compiler directives
 * (JEP 165) keep it off code that gains little by it. A method that they have excluded stays with the quick compiler for good.
 *
 * <ul>
 *   <li>{@code compiler/start.json} holds during the start. It excludes what only the start spends time in, and has the
 *       JDK's methods compiled without inlining.
 *   <li>{@code compiler/lasting.json} excludes the layers that each request passes once. Each would be compiled with most
 *       of the others inlined. No loop over a file's bytes may be among them.
 * </ul>
 */
public final class CompilerRestraint {
    private static final int ENOUGH_CORES = 4;
    private static final Pattern ADDED = Pattern.compile("(\\d+) compiler directives added");

    private CompilerRestraint() {}

    /** Runs the start. Where Java takes no directives, or has no temporary folder for them, it is only slower. */
    public static void during(Runnable start) {
        during(start, Runtime.getRuntime().availableProcessors());
    }

    static void during(Runnable start, int cores) {
        if (cores >= ENOUGH_CORES) {
            start.run();
            return;
        }
        add("lasting.json");
        int added = add("start.json");
        try {
            start.run();
        } finally {
            // They are a stack, with the lasting ones and the operator's own beneath.
            for (int i = 0; i < added; i++) {
                command("compilerDirectivesRemove");
            }
        }
    }

    /** Returns how many directives Java took. */
    private static int add(String name) {
        try (InputStream in = CompilerRestraint.class.getResourceAsStream("/compiler/" + name)) {
            Path file = Files.createTempFile("partwise-", ".json");
            try {
                Files.write(file, in.readAllBytes());
                Matcher reply = ADDED.matcher(command("compilerDirectivesAdd", '"' + file.toString() + '"'));
                return reply.find() ? Integer.parseInt(reply.group(1)) : 0;
            } finally {
                file.toFile().delete();
            }
        } catch (IOException readOnly) {
            return 0;
        }
    }

    /** What {@code jcmd} would print, or nothing if this Java has no such command. */
    static String command(String name, String... arguments) {
        boolean bare = arguments.length == 0;
        try {
            return String.valueOf(ManagementFactory.getPlatformMBeanServer()
                    .invoke(
                            new ObjectName("com.sun.management:type=DiagnosticCommand"),
                            name,
                            bare ? null : new Object[] {arguments},
                            bare ? null : new String[] {String[].class.getName()}));
        } catch (JMException | JMRuntimeException unknown) {
            return "";
        }
    }
}
