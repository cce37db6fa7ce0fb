package dev.partwise.preview.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.files.mediatype.TypeNames;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOFunction;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.input.ProxyInputStream;

/** A stored file's bytes for one reading: decompressed if they are gzip, and counted by the scheduler. */
public final class Source {
    private static final long SMALL = 1 << 20;
    private static final String BINARY = "it is binary, not text";
    private static final String UNKNOWN = "application/octet-stream";

    /**
     * The stored file.
     *
     * @param id is the same for equal content
     * @param opener opens the bytes at an offset
     */
    public record Stored(String id, String name, long size, IOFunction<Long, InputStream> opener) {}

    /** What the first bytes show after decompression. One control character is not enough to count as binary. */
    private record Head(boolean packed, boolean zip, boolean binary, String type) {}

    private final Stored stored;
    private final long mostUnpacked;
    private final ScanCache passes;
    private final ReadingScheduler.Turn turn;
    private final Head head;
    private final Set<String> warnings = new LinkedHashSet<>();

    public Source(Stored stored, long mostUnpacked, ScanCache passes, ReadingScheduler.Turn turn) throws IOException {
        this.stored = stored;
        this.mostUnpacked = mostUnpacked;
        this.passes = passes;
        this.turn = turn;
        this.head = once(List.of("head", name().replaceFirst("(?s).*\\.", "")), Head.class, () -> {
            byte[] plain = firstBytes(false);
            boolean packed = Gunzip.begins(plain);
            byte[] first = packed ? firstBytes(true) : plain;
            String text = new String(first, ISO_8859_1);
            // The name distinguishes a workbook from other zips, but is not trusted for unrecognized content.
            String type = ContentTypes.of(first, "");
            return new Head(
                    packed,
                    text.startsWith("PK\3\4"),
                    text.chars().filter(TextReader::isBinary).count() > 1,
                    type.equals(UNKNOWN) ? type : ContentTypes.of(first, name()));
        });
    }

    private byte[] firstBytes(boolean packed) throws IOException {
        try (InputStream in = open(packed, 0)) {
            return in.readNBytes(ContentTypes.HEAD);
        }
    }

    /** The file's own name, in lower case and without a final .gz. */
    public String name() {
        return nameOf(stored.name());
    }

    /** As {@link #name}, for a file that is not being read. */
    public static String nameOf(String filename) {
        return filename.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    }

    /** No more than this many bytes can be read. */
    public long mostBytes() {
        return head.packed() ? mostUnpacked : stored.size();
    }

    /** A small file stays in the scheduler's quick queue, and needs no other permit. */
    public boolean isSmall() {
        return mostBytes() <= SMALL;
    }

    public boolean isZip() {
        return head.zip();
    }

    public boolean isPacked() {
        return head.packed();
    }

    public ReadingScheduler.Turn turn() {
        return turn;
    }

    /** A gzip file is decompressed from its start to reach the offset. */
    public InputStream open(long offset) throws IOException {
        return open(head.packed(), offset);
    }

    private InputStream open(boolean packed, long offset) throws IOException {
        if (!packed) {
            return counted(stored.opener().apply(offset));
        }
        InputStream in = counted(new Gunzip(counted(stored.opener().apply(0L)), mostUnpacked));
        try {
            IOUtils.skipFully(in, offset);
            return in;
        } catch (IOException | RuntimeException e) {
            in.close();
            throw e;
        }
    }

    private InputStream counted(InputStream in) {
        return new ProxyInputStream(in) {
            @Override
            protected void afterRead(int bytes) {
                turn.spend(Math.max(0, bytes));
            }
        };
    }

    /** The cache key for a scan of this content. */
    List<Object> key(Object question) {
        return List.of(stored.id(), question);
    }

    /** Runs a scan, unless its result is cached or another caller is running it. */
    public <T> T once(Object question, Class<T> type, IOSupplier<T> pass) throws IOException {
        return passes.once(key(question), type, turn, pass);
    }

    /** An error that names the file's type, if its first bytes show that it is binary. */
    public Optional<Problem> asBinary() {
        String type = head.type();
        boolean known = !type.equals(UNKNOWN);
        boolean textual = type.matches("text/.*|.*(xml|json)");
        if (textual || !(head.binary() || type.equals("application/pdf"))) {
            return Optional.empty();
        }
        String name = known ? ". Its type is " + TypeNames.of(type) + " (" + type + ")" : "";
        return Optional.of(TextReader.unreadable(1, BINARY + name + advice(type)));
    }

    /** Whether {@link #asBinary} made this refusal. */
    public static boolean isAboutBinary(Problem refusal) {
        return refusal.code() == ErrorCode.UNREADABLE && refusal.detail().contains(BINARY);
    }

    /** Adds a warning about a guess that could be wrong. It should name the parameter that overrides the guess. */
    public void warn(String sentence) {
        warnings.add(sentence);
    }

    public Set<String> warnings() {
        return warnings;
    }

    private static String advice(String type) {
        return type.contains("spreadsheetml")
                ? ". Read it as rows"
                : type.matches(".*(ms-excel|spreadsheet).*") ? ". Save it as .xlsx or CSV" : "";
    }
}
