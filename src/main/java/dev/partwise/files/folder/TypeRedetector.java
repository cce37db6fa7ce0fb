package dev.partwise.files.folder;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.files.mediatype.TypePolicy;
import dev.partwise.platform.text.FilePaths;
import java.io.IOException;
import java.io.InputStream;
import org.springframework.stereotype.Component;

/** Detects a file's type again when its extension changes. Editors save under a temporary name first. */
@Component
public final class TypeRedetector {
    private final FileContents contents;
    private final TypePolicy policy;

    TypeRedetector(FileContents contents, TypePolicy policy) {
        this.contents = contents;
        this.policy = policy;
    }

    /** The file as it would be at that path. Throws if its new type is not allowed. */
    public StoredFile at(StoredFile file, String path) throws IOException {
        if (extension(file.path()).equals(extension(path))) {
            return file.at(path);
        }
        try (InputStream in = contents.open(file, 0, Math.min(file.size(), ContentTypes.HEAD))) {
            String type = ContentTypes.of(in.readAllBytes(), path);
            if (!type.equals(file.contentType())) {
                policy.checkType(path, type);
            }
            return file.as(path, type);
        }
    }

    private static String extension(String path) {
        String name = FilePaths.lastSegment(path);
        return name.substring(FilePaths.extensionAt(name));
    }
}
