package dev.partwise.preview.image;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.crypto.MasterKey;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.Ids;
import dev.partwise.preview.image.job.Picture;
import dev.partwise.preview.image.job.PictureFormat;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The files of the picture cache. A name says all about its file, so a start needs only the folder's listing. */
@Component
final class PictureFiles {
    private static final Pattern NAME =
            Pattern.compile("(\\w+)\\.([\\w-]+)\\.(\\d{1,9})\\.(JPEG|PNG|WEBP|AVIF)\\.(\\w+)\\.\\w+");

    private final DataFolder dataFolder;
    private final Path folder;
    private final @Nullable MasterKey key;

    /** Its name is never reused, so evicting it cannot delete a later entry for the same picture. */
    record Entry(String name, String fileId, String variant, int size, PictureFormat format) {}

    PictureFiles(DataFolder dataFolder, Keyring keyring) {
        this.dataFolder = dataFolder;
        this.folder = dataFolder.resolve(DataFolder.CACHE).resolve("pictures");
        this.key = keyring.current();
    }

    private String keyId() {
        return key == null ? "plain" : key.id();
    }

    /** Deletes what is unfinished, and what is not encrypted as the settings say now. */
    List<Entry> list() {
        List<Entry> entries = new ArrayList<>();
        for (String name : requireNonNullElse(folder.toFile().list(), new String[0])) {
            Matcher parts = NAME.matcher(name);
            if (parts.matches() && parts.group(5).equals(keyId())) {
                entries.add(new Entry(
                        name,
                        parts.group(1),
                        parts.group(2),
                        Integer.parseInt(parts.group(3)),
                        PictureFormat.valueOf(parts.group(4))));
            } else {
                delete(name);
            }
        }
        return entries;
    }

    /** It is synced before it gets its name, so that a power cut leaves no half picture for a CDN to keep. */
    Entry write(String fileId, String variant, Picture picture) throws IOException {
        int size = picture.bytes().length;
        String unique = Ids.next();
        String name = String.join(
                ".", fileId, variant, String.valueOf(size), picture.format().name(), keyId(), unique);
        dataFolder.checkSpace(size);
        Path unfinished = Files.createDirectories(folder).resolve(unique);
        try {
            try (OutputStream file = Files.newOutputStream(unfinished);
                    OutputStream out = key == null ? file : key.encrypt(file, name)) {
                new ByteArrayInputStream(picture.bytes()).transferTo(out);
            }
            try (FileChannel file = FileChannel.open(unfinished, StandardOpenOption.WRITE)) {
                file.force(false);
            }
            Files.move(unfinished, folder.resolve(name));
        } finally {
            delete(unique);
        }
        return new Entry(name, fileId, variant, size, picture.format());
    }

    InputStream open(Entry entry) throws IOException {
        InputStream stored = Files.newInputStream(folder.resolve(entry.name()));
        return key == null ? stored : key.decrypt(stored, entry.name());
    }

    void delete(String name) {
        FileUtils.deleteQuietly(folder.resolve(name).toFile());
    }
}
