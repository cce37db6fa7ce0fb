package dev.partwise.hook.filter;

import dev.partwise.hook.api.Hook;
import dev.partwise.hook.api.RequestHook;
import dev.partwise.hook.api.ResponseHook;
import dev.partwise.platform.settings.StartupException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads hooks from the jars in a folder. They share one class loader, so a plugin's libraries can be there too. */
final class Plugins {
    private static final Logger log = LoggerFactory.getLogger(Plugins.class);

    private Plugins() {}

    static List<Hook> load(@Nullable Path folder) throws IOException {
        if (folder == null) {
            return List.of();
        }
        if (!Files.isDirectory(folder)) {
            log.warn("No plugins are loaded: partwise.hooks.plugin-dir is {}, which is not a folder", folder);
            return List.of();
        }
        ClassLoader loader = new URLClassLoader(jars(folder), Hook.class.getClassLoader());
        // A class that is listed under several interfaces is still one hook.
        Map<Class<?>, Hook> hooks = new LinkedHashMap<>();
        try {
            for (Class<? extends Hook> kind : List.of(Hook.class, RequestHook.class, ResponseHook.class)) {
                ServiceLoader.load(kind, loader).stream()
                        .forEach(provider -> hooks.computeIfAbsent(provider.type(), type -> provider.get()));
            }
        } catch (ServiceConfigurationError | LinkageError e) {
            throw broken(folder, e);
        }
        hooks.keySet().forEach(type -> log.info("Loaded the hook {}", type.getName()));
        return List.copyOf(hooks.values());
    }

    private static URL[] jars(Path folder) throws IOException {
        List<URL> jars = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.jar")) {
            for (Path jar : files) {
                try {
                    // A class loader silently skips a damaged jar, whose hook might be a security check.
                    new JarFile(jar.toFile()).close();
                } catch (IOException e) {
                    throw broken(jar, e);
                }
                jars.add(jar.toUri().toURL());
            }
        }
        return jars.stream().sorted(Comparator.comparing(URL::toString)).toArray(URL[]::new);
    }

    private static StartupException broken(Path where, Throwable failure) {
        String cause = failure.getCause() == null ? "" : ", caused by " + failure.getCause();
        return new StartupException(
                "A plugin in " + where + " cannot be loaded: " + failure + cause, "Repair the jar, or remove it.");
    }
}
