package dev.partwise.reading.source;

import com.github.benmanes.caffeine.cache.Cache;
import dev.partwise.reading.encoding.Detected;
import dev.partwise.reading.encoding.Encodings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A stored file as text. It can be read any number of times, and remembers what a pass over all of it has found. */
public final class Text {
    public interface Opener {
        InputStream open() throws IOException;
    }

    public interface Pass<T> {
        T run() throws IOException;
    }

    /** Remembered findings are small: counts and column types, never content. */
    private final Cache<List<Object>, Object> findings;

    private final String id;
    private final String name;
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Opener opener;
    private final Charset charset;

    /** The encoding is detected if it is null. */
    public Text(String id, String name, Opener opener, @Nullable Charset encoding, Cache<List<Object>, Object> findings)
            throws IOException {
        this.id = id;
        this.name = name;
        this.opener = opener;
        this.findings = findings;
        Detected detected = encoding != null
                ? Detected.sure(encoding)
                : remembered(List.of(id), Detected.class, () -> {
                    try (InputStream in = opener.open()) {
                        return Encodings.detect(in);
                    }
                });
        this.charset = detected.charset();
        if (detected.doubt() != null) {
            warn(detected.doubt());
        }
    }

    /** The file's own name, in lower case. */
    public String name() {
        return name;
    }

    /** Tells the reader of a guess that could be wrong, in a sentence that names the parameter which overrules it. */
    public void warn(String sentence) {
        warnings.add(sentence);
    }

    public Set<String> warnings() {
        return warnings;
    }

    public Charset charset() {
        return charset;
    }

    public TextReader open() throws IOException {
        return new TextReader(opener.open(), charset);
    }

    /** Names a question about this file in this encoding. */
    public List<Object> key(Object question) {
        return List.of(id, charset, question);
    }

    public <T> T once(Object question, Class<T> type, Pass<T> pass) throws IOException {
        return remembered(key(question), type, pass);
    }

    private <T> T remembered(List<Object> key, Class<T> type, Pass<T> pass) throws IOException {
        Object known = findings.getIfPresent(key);
        if (known == null) {
            known = pass.run();
            findings.put(key, known);
        }
        return type.cast(known);
    }
}
