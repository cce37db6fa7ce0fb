package dev.partwise.protocol.widget;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What each widget calls the fields that describe a chunk. */
@SuppressWarnings("ImmutableEnumChecker")
enum Widget {
    DROPZONE("dzuuid", "dzchunkindex", "dzchunksize", "dztotalfilesize", "dztotalchunkcount", "dzchunkbyteoffset"),
    RESUMABLE("resumable"),
    FLOW("flow");

    final String identifier;
    final String number;
    final String chunkSize;
    final String size;
    final String count;

    /** The fields that not every widget has. */
    private final List<String> others;

    Widget(String identifier, String number, String chunkSize, String size, String count, String... others) {
        this.identifier = identifier;
        this.number = number;
        this.chunkSize = chunkSize;
        this.size = size;
        this.count = count;
        this.others = List.of(others);
    }

    Widget(String prefix) {
        this(
                prefix + "Identifier",
                prefix + "ChunkNumber",
                prefix + "ChunkSize",
                prefix + "TotalSize",
                prefix + "TotalChunks",
                prefix + "CurrentChunkSize",
                prefix + "Filename",
                prefix + "RelativePath",
                prefix + "Type");
    }

    static Optional<Widget> of(Map<String, List<String>> fields) {
        return Stream.of(values())
                .filter(widget -> fields.containsKey(widget.identifier) && fields.containsKey(widget.number))
                .findFirst();
    }

    int firstNumber() {
        return this == DROPZONE ? 0 : 1;
    }

    /** The name that Resumable.js or Flow.js gives a field. */
    String field(String suffix) {
        return name().toLowerCase(Locale.ROOT) + suffix;
    }

    List<String> fields() {
        return Stream.concat(Stream.of(identifier, number, chunkSize, size, count), others.stream())
                .toList();
    }
}
