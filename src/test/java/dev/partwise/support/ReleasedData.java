package dev.partwise.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import tools.jackson.databind.JsonNode;

/** The zips hold what each format's jar wrote; the scripts in src/test/formats make them. */
public final class ReleasedData {
    private ReleasedData() {}

    /** Returns what the jar answered as it stored these. */
    public static JsonNode unpack(int format, String catalog, Path data) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(
                ReleasedData.class.getResourceAsStream("/format-" + format + "/" + catalog + ".zip"))) {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                if (entry.isDirectory()) {
                    Files.createDirectories(data.resolve(entry.getName()));
                } else {
                    Files.copy(zip, data.resolve(entry.getName()));
                }
            }
        }
        return Json.parse(Files.readString(data.resolve("stored.json")));
    }
}
