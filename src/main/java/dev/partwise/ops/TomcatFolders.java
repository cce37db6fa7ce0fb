package dev.partwise.ops;

import dev.partwise.platform.datafolder.DataFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.stereotype.Component;

/** Keeps Tomcat out of the system's temporary folder, which may be read-only. */
@Component
final class TomcatFolders implements WebServerFactoryCustomizer<TomcatServletWebServerFactory> {
    private final Path base;
    private final Path documents;

    TomcatFolders(DataFolder folder) throws IOException {
        this.base = folder.work().resolve("tomcat");
        this.documents = Files.createDirectories(base.resolve("empty"));
    }

    @Override
    public void customize(TomcatServletWebServerFactory factory) {
        if (factory.getBaseDirectory() == null) {
            factory.setBaseDirectory(base.toFile());
        }
        factory.setDocumentRoot(documents.toFile());
    }
}
