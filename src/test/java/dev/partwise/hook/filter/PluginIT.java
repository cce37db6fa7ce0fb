package dev.partwise.hook.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.partwise.support.Commands;
import dev.partwise.support.JarServer;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PluginIT {
    @Test
    void theExamplePluginBuildsAgainstTheApiJarAndRunsInTheRealJar(@TempDir Path plugins) throws IOException {
        Commands.run(Path.of("."), "examples/plugin/build", plugins.toString()).ok();

        try (JarServer server = JarServer.start(JarServer.asShipped(
                JarServer.serving(TestServer.newFolder(), "partwise.hooks.plugin-dir=" + plugins)))) {
            String file = server.http().store("a", "x");
            Files.createFile(server.folder().resolve("read-only"));

            assertThat(server.http().delete(file).expect(503).text()).contains("read-only");
            assertThat(server.http().get(file).expect(200).header("X-Read-Only"))
                    .isEqualTo("true");
        }
    }

    @Test
    void theApiJarHoldsTheApiAlone() throws IOException {
        try (JarFile jar = new JarFile("target/partwise-hook-api.jar")) {
            assertThat(jar.stream().map(JarEntry::getName).filter(name -> name.endsWith(".class")))
                    .isNotEmpty()
                    .allMatch(name -> name.startsWith("dev/partwise/hook/api/"));
        }
    }

    @Test
    void aDamagedPluginStopsTheStart(@TempDir Path plugins) throws IOException {
        Files.writeString(plugins.resolve("guard.jar"), "half a download");

        assertThatThrownBy(() -> TestServer.start("logging.level.root=off", "partwise.hooks.plugin-dir=" + plugins))
                .rootCause()
                .hasMessageContaining("guard.jar cannot be loaded");
    }
}
