package dev.partwise.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import tools.jackson.databind.JsonNode;

/** The zips hold what the released jar wrote; src/test/formats/record makes them. */
public final class FormatOne {
    private FormatOne() {}

    /** Returns what the jar answered as it stored these. */
    public static JsonNode unpack(String catalog, Path data) throws IOException {
        try (ZipInputStream zip =
                new ZipInputStream(FormatOne.class.getResourceAsStream("/format-1/" + catalog + ".zip"))) {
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
