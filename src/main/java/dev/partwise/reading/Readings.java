package dev.partwise.reading;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.catalog.Contents;
import dev.partwise.catalog.StoredFile;
import dev.partwise.datafolder.DataFolder;
import dev.partwise.io.Memory;
import dev.partwise.problem.Code;
import dev.partwise.problem.Problem;
import dev.partwise.reading.pairs.Pairs;
import dev.partwise.reading.source.Span;
import dev.partwise.reading.source.Text;
import dev.partwise.reading.source.TextReader;
import dev.partwise.reading.table.Table;
import dev.partwise.text.Charsets;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.json.JsonMapper;

/** Runs readings, a few at a time. Each is written to a temporary file, so a slow client holds up nobody. */
@Component
public final class Readings {
    private static final int AT_ONCE = 4;
    private static final long LINE_AND_BUFFERS = (long) TextReader.LONGEST_LINE * Memory.COPIES;

    private final Contents contents;
    private final DataFolder folder;
    private final Lines lines = new Lines();
    private final Semaphore turns = new Semaphore(AT_ONCE, true);
    private final Cache<List<Object>, Object> findings =
            Caffeine.newBuilder().maximumSize(300).build();

    Readings(Contents contents, DataFolder folder) {
        this.contents = contents;
        this.folder = folder;
    }

    /**
     * The reading as JSON. The caller closes it.
     *
     * @param kind lines, rows, properties or records
     */
    public InputStream read(StoredFile file, String kind, Map<String, String> parameters) throws IOException {
        Span span = Span.of(parameters);
        Charset encoding = encoding(parameters.getOrDefault("encoding", ""));
        FileChannel spool = folder.openTemporary();
        turns.acquireUninterruptibly();
        try (Memory.Scope scope = Memory.current().scope()) {
            Memory.current().drawAtMost(Math.min(LINE_AND_BUFFERS, file.size() * 20));
            Text text = new Text(
                    file.id(), file.filename().toLowerCase(Locale.ROOT), () -> contents.open(file), encoding, findings);
            JsonGenerator out = JsonMapper.shared().createGenerator(folder.guard(Channels.newOutputStream(spool)));
            out.writeStartObject()
                    .writeStringProperty("encoding", text.charset().name());
            switch (kind) {
                case "lines" -> lines.write(text, span, parameters, out);
                case "rows" -> Table.write(text, span, isNamedAsTable(file), parameters, out);
                case "properties" -> Pairs.write(text, span, parameters, out);
                case "records" -> Records.write(text, span, out);
                default -> throw new IllegalArgumentException(kind);
            }
            out.writeArrayPropertyStart("warnings");
            text.warnings().forEach(out::writeString);
            out.writeEndArray().writeEndObject().flush();
            return Channels.newInputStream(spool.position(0));
        } catch (IOException | RuntimeException e) {
            spool.close();
            throw e;
        } finally {
            turns.release();
        }
    }

    /** Whether the name says CSV or TSV. */
    public static boolean isNamedAsTable(StoredFile file) {
        return file.path().toLowerCase(Locale.ROOT).matches(".*\\.[ct]sv");
    }

    private static @Nullable Charset encoding(String label) {
        Charset charset = Charsets.find(label.replaceFirst("(?i)-sig$", ""));
        if (charset == null && !label.isEmpty()) {
            throw Code.INVALID_REQUEST.problem("The encoding " + Problem.quote(label)
                    + " is unknown. Use a name such as UTF-8, UTF-16LE or windows-1252.");
        }
        return charset;
    }
}
