package dev.partwise.upload.body;

import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Supplier;

/** Where the files of one request go, one at a time. Any method may refuse the request with a problem. */
public interface FileSink {
    /** Starts the next file. The reader closes the stream once the file is whole, and never otherwise. */
    OutputStream nextFile() throws IOException;

    /** Before the body is read: it declares about this many bytes of file content. */
    default void expect(long bytes) {}

    /** Before the body is read: it is one file of this size. */
    default void expectFile(long size) {}

    /** The type of a file is known. Where the name comes before the content, this is after its first bytes. */
    default void typeKnown(String path, String contentType) {}

    /** A field has arrived, and files may follow it. */
    default void fieldSeen(String name, Supplier<String> value) {}
}
