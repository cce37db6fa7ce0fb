package dev.partwise.files.download;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("storage")
class ZipTest {
    private final Http http = TestServer.shared().http();

    private String zipOf(Form form) {
        return "/api/uploads/" + http.upload(form).at("/id") + "/zip";
    }

    @Test
    void everyFileGetsItsOwnEntryInsideTheFolder(@TempDir Path folder) throws IOException {
        Map<String, String> entries = new LinkedHashMap<>();
        Form form = new Form();
        for (String[] pair : new String[][] {
            {"a.txt", "a.txt"},
            {"a.txt", "a (2).txt"},
            {"A.TXT", "A (3).TXT"},
            {"a (2).txt", "a (2) (2).txt"},
            {"日本/é.txt", "日本/é.txt"},
            {"dir", "dir (2)"},
            {"dir/x", "dir/x"},
            {"dir/y", "dir/y"},
            {"..\\..\\up", ".._.._up"},
            {"C:evil", "C_evil"},
            {"what? <a>|b*\".txt", "what_ _a__b__.txt"},
            {".. /x", ".._/x"},
            {"nul.txt", "_nul.txt"},
            {"é".repeat(300) + ".txt", "é".repeat(118) + ".txt"}
        }) {
            entries.put(pair[1], "content " + entries.size());
            form.file(pair[0], entries.get(pair[1]));
        }
        Files.write(folder.resolve("all.zip"), http.get(zipOf(form)).expect(200).bytes());

        String read = Commands.run(
                        folder,
                        Commands.require("python3"),
                        "-c",
                        "import zipfile, json; z = zipfile.ZipFile('all.zip'); print(json.dumps({n: z.read(n).decode() for n in z.namelist()}))")
                .ok();
        assertThat(Json.parse(read)).isEqualTo(Json.parse(Json.write(entries)));
        assertThat(Commands.run(folder, "env", "LC_ALL=C.UTF-8", Commands.require("unzip"), "all.zip", "-d", "out")
                        .ok())
                .contains("out/日本/é.txt", "out/dir/y");
    }

    @Test
    void aZipCanBeResumed() {
        String zip = zipOf(new Form().file("a.bin", Bytes.fresh(300_000)).file("b.txt", "text\n".repeat(50_000)));
        Reply whole = http.get(zip);

        Reply rest = http.get(zip, "Range", "bytes=123456-", "If-Range", whole.header("ETag"))
                .expect(206);

        assertThat(rest.bytes()).isEqualTo(Arrays.copyOfRange(whole.bytes(), 123_456, whole.bytes().length));
        assertThat(http.get(zip, "Range", "bytes=5-", "If-Range", "\"other\"")
                        .expect(200)
                        .bytes())
                .isEqualTo(whole.bytes());
    }

    @Test
    void anEntryHasItsTimeInUtc() throws IOException {
        Reply upload = http.upload(new Form().file("a", "a"));
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(
                http.get(upload.header("Location") + "/zip").bytes()))) {
            ZipEntry entry = zip.getNextEntry();
            assertThat(entry.getExtra()).containsSequence('U', 'T');
            assertThat(entry.getLastModifiedTime().toMillis() / 1000)
                    .isEqualTo(Instant.parse(upload.at("/created_at")).getEpochSecond());
        }
    }
}
