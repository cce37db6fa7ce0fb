package dev.partwise.upload.body;

import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Supplier;

/** Receives the files of one request, one at a time. Any method may reject the request by throwing a Problem. */
public interface FileSink {
    /** Starts the next file. The reader closes the stream only if the file is complete. */
    OutputStream nextFile() throws IOException;

    /** Called before the body is read, with about how many bytes of file content it declares. */
    default void expect(long bytes) {}

    /** Called before the body is read if it is a single file of this size. */
    default void expectFile(long size) {}

    /** Called once a file's type is known. If the name precedes the content, that is after the first bytes. */
    default void typeKnown(String path, String contentType) {}

    /** Called for each field. Files may still follow it. */
    default void fieldSeen(String name, Supplier<String> value) {}
}
