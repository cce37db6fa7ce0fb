package dev.partwise.preview.reading;

import dev.partwise.files.catalog.FileContents;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.datafolder.SpoolFile;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.Sizes;
import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.tomcat.DisconnectDetector;
import dev.partwise.preview.properties.Pairs;
import dev.partwise.preview.source.ReadingScheduler;
import dev.partwise.preview.source.ScanCache;
import dev.partwise.preview.source.Source;
import dev.partwise.preview.source.Span;
import dev.partwise.preview.source.Text;
import dev.partwise.preview.table.SheetTable;
import dev.partwise.preview.table.Table;
import dev.partwise.preview.xlsx.Workbook;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.json.JsonMapper;

/** Runs readings. Each result is written to a temporary file, so a slow client does not block others. */
@Component
public final class Readings implements MeterBinder {
    private static final long BUFFERS = 512 * 1024;

    private final FileContents contents;
    private final DataFolder folder;
    private final long mostUnpacked;
    private final Lines lines = new Lines();
    private final ReadingScheduler readingScheduler = new ReadingScheduler();
    private final ScanCache passes = new ScanCache();

    Readings(FileContents contents, DataFolder folder, Settings settings) {
        this.contents = contents;
        this.folder = folder;
        this.mostUnpacked = settings.limits().unpackedSize().toBytes();
    }

    /**
     * The reading as JSON. The caller closes it.
     *
     * @param kind lines, rows, properties or records
     */
    public InputStream read(StoredFile file, String kind, Map<String, String> parameters) throws IOException {
        Span span = Span.of(parameters);
        Charset encoding = encoding(parameters.getOrDefault("encoding", ""));
        SpoolFile spool = new SpoolFile(folder);
        try (ReadingScheduler.Turn turn = readingScheduler.take(DisconnectDetector::hasClientLeft);
                Memory.Scope scope = Memory.current().scope()) {
            Memory.current().reserveAtMost(BUFFERS);
            Source source = new Source(
                    new Source.Stored(
                            file.sha256(),
                            file.filename(),
                            file.size(),
                            offset -> contents.open(file, offset, file.size() - offset)),
                    mostUnpacked,
                    passes,
                    turn);
            JsonGenerator out = JsonMapper.shared().createGenerator(spool.output());
            out.writeStartObject();
            if (kind.equals("rows") && source.isZip()) {
                writeSheet(file, source, span, parameters, out);
            } else {
                write(new Text(source, encoding), kind, span, parameters, out);
            }
            out.writeArrayPropertyStart("warnings");
            source.warnings().forEach(out::writeString);
            out.writeEndArray().writeEndObject().flush();
            return spool.read();
        } catch (IOException | RuntimeException e) {
            spool.close();
            throw e;
        }
    }

    /** A zip is read from its end, so it has to be a file on this node. */
    private void writeSheet(
            StoredFile file, Source source, Span span, Map<String, String> parameters, JsonGenerator out)
            throws IOException {
        Optional<Path> local = source.isPacked() ? Optional.empty() : contents.localFile(file);
        if (!source.isSmall()) {
            source.turn().takeRoom();
        }
        Path copy = folder.temporaryPath();
        try {
            if (local.isEmpty()) {
                if (file.size() > mostUnpacked) {
                    throw ErrorCode.TOO_LARGE.problem("A workbook can be at most " + Sizes.format(mostUnpacked)
                            + " (partwise.limits.unpacked-size).");
                }
                try (InputStream in = source.open(0);
                        OutputStream target = folder.guard(Files.newOutputStream(copy))) {
                    in.transferTo(target);
                }
            }
            try (Workbook workbook = Workbook.open(local.orElse(copy), mostUnpacked, source.turn()::spend)) {
                SheetTable.write(source, workbook, span, parameters, out);
            }
        } finally {
            Files.deleteIfExists(copy);
        }
    }

    private void write(Text text, String kind, Span span, Map<String, String> parameters, JsonGenerator out)
            throws IOException {
        out.writeStringProperty("encoding", text.charset().name());
        try {
            switch (kind) {
                case "lines" -> lines.write(text, span, parameters, out);
                case "rows" -> Table.write(text, span, parameters, out);
                case "properties" -> Pairs.write(text, span, parameters, out);
                case "records" -> Records.write(text, span, out);
                default -> throw new IllegalArgumentException(kind);
            }
        } catch (Problem refusal) {
            // Text in UTF-16 or UTF-32 is full of bytes that would otherwise mark the file as binary.
            boolean wide = text.charset().name().matches("UTF-(16|32).*");
            throw refusal.code() == ErrorCode.UNREADABLE && !wide
                    ? text.source().asBinary().orElse(refusal)
                    : refusal;
        }
    }

    @Override
    public void bindTo(MeterRegistry meters) {
        FunctionCounter.builder("partwise.readings.scanned", readingScheduler, ReadingScheduler::bytesRead)
                .baseUnit("bytes")
                .description("Bytes scanned by readings")
                .register(meters);
    }

    private static @Nullable Charset encoding(String label) {
        Charset charset = Charsets.find(label.replaceFirst("(?i)-sig$", ""));
        if (charset == null && !label.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("The encoding " + Problem.quote(label)
                    + " is unknown. Use a name such as UTF-8, UTF-16LE or windows-1252.");
        }
        return charset;
    }
}
