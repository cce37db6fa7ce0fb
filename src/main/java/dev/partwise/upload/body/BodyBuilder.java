package dev.partwise.upload.body;

import dev.partwise.platform.text.Charsets;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Collects what the decoders find into a {@link Body}. Text is decoded last, because a form's {@code _charset_} field
 * may follow the fields and names that it applies to.
 */
public final class BodyBuilder {
    public final BodyLimits bodyLimits;
    public final FileReceiver receiver;

    /** A value that is decoded once the form's charset is known. The charset is null if the form declares none. */
    public interface Pending<T> {
        T decode(@Nullable Charset formCharset);
    }

    private record Field(Pending<String> name, Pending<String> value, int filesBefore) {}

    private final FileSink sink;
    private final List<Field> fields = new ArrayList<>();
    private final List<Pending<BodyFile>> files = new ArrayList<>();
    private @Nullable Charset formCharset;

    public BodyBuilder(BodyLimits bodyLimits, FileSink sink) {
        this.bodyLimits = bodyLimits;
        this.sink = sink;
        this.receiver = new FileReceiver(sink, bodyLimits);
    }

    public void addField(Pending<String> name, Pending<String> value) {
        String plainName = name.decode(null);
        sink.fieldSeen(plainName, () -> value.decode(formCharset));
        if (plainName.equals("_charset_")) {
            formCharset = Charsets.declared(value.decode(null), "The field _charset_");
        }
        fields.add(new Field(name, value, receiver.count()));
    }

    public void addField(String name, String value) {
        addField(charset -> name, charset -> value);
    }

    /** Files are added in the order in which they were received. */
    public void addFile(Pending<BodyFile> file) {
        files.add(file);
    }

    /** The values that a field has so far. */
    public List<String> values(String name) {
        return fields.stream()
                .filter(field -> isNamed(field, name))
                .map(field -> field.value().decode(formCharset))
                .toList();
    }

    public void remove(String name) {
        fields.removeIf(field -> isNamed(field, name));
    }

    private static boolean isNamed(Field field, String name) {
        return field.name().decode(null).equals(name);
    }

    public Body build(String type, @Nullable String json) {
        Map<String, List<String>> stored = new LinkedHashMap<>();
        List<Body.Option> options = new ArrayList<>();
        for (Field field : fields) {
            String name = field.name().decode(formCharset);
            String value = field.value().decode(formCharset);
            if (name.startsWith("_")) {
                options.add(new Body.Option(name, value, field.filesBefore()));
            } else {
                stored.computeIfAbsent(name, key -> new ArrayList<>()).add(value);
            }
        }
        bodyLimits.reserveMemory(stored, json);
        return new Body(
                type,
                stored,
                json,
                files.stream().map(file -> file.decode(formCharset)).toList(),
                options);
    }
}
