package dev.partwise.preview.source;

import dev.partwise.platform.io.Memory;
import dev.partwise.preview.source.Encodings.Detected;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.List;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** A stored file as text in one encoding. It can be read any number of times, from its start or from a mark. */
public final class Text {
    private static final long LONG_LINE_AND_COPIES = (long) TextReader.LONGEST_LINE * Memory.COPIES;

    private final Source source;
    private final Charset charset;
    private boolean roomForLongLines;

    /** The encoding is detected if it is null. */
    public Text(Source source, @Nullable Charset encoding) throws IOException {
        this.source = source;
        Detected detected = encoding != null
                ? new Detected(encoding, false)
                : source.once("encoding", Detected.class, () -> {
                    try (InputStream in = source.open(0)) {
                        return Encodings.detect(in);
                    }
                });
        this.charset = detected.charset();
        if (detected.guessed()) {
            source.warn("The file is not UTF-8, so its encoding was guessed to be " + charset
                    + ". If letters look wrong, choose another with ?encoding=.");
        }
    }

    public Source source() {
        return source;
    }

    public Charset charset() {
        return charset;
    }

    public TextReader open() throws IOException {
        return open(TextReader.Position.START);
    }

    public TextReader open(TextReader.Position from) throws IOException {
        return new TextReader(source.open(from.block()), charset, from, this::expectLongLines);
    }

    /** Reserves memory for long lines. Most files have none, and so need little memory however large they are. */
    public void expectLongLines() {
        if (!roomForLongLines) {
            if (!source.isSmall()) {
                try {
                    source.turn().takeRoom();
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
            roomForLongLines = true;
            Memory.current().reserveAtMost(Math.min(LONG_LINE_AND_COPIES, source.mostBytes() * 20));
        }
    }

    /** The cache key for a scan of this content in this encoding. */
    public List<Object> key(Object question) {
        return source.key(List.of(charset, question));
    }

    /** As {@link Source#once}, for this encoding. The scan releases its memory, because its caller may wait for another scan next. */
    public <T> T once(Object question, Class<T> type, IOSupplier<T> pass) throws IOException {
        return source.once(List.of(charset, question), type, () -> {
            try (Memory.Scope scope = Memory.current().scope()) {
                return pass.get();
            } finally {
                roomForLongLines = false;
                source.turn().leaveRoom();
            }
        });
    }
}
