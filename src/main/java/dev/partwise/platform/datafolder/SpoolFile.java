package dev.partwise.platform.datafolder;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.UnaryOperator;
import org.springframework.util.StreamUtils;

/** A temporary file that is written and then read. It is gone when it is closed or the process dies. */
public final class SpoolFile implements Closeable {
    private final DataFolder folder;
    private final Path path;
    private final FileChannel file;
    private final OutputStream out;

    public SpoolFile(DataFolder folder) throws IOException {
        this(folder, folder::guard);
    }

    /** A file that may use half of the minimum free space, so that a full disk can still serve downloads. */
    static SpoolFile inReserve(DataFolder folder) throws IOException {
        folder.checkHalfReserve();
        return new SpoolFile(folder, UnaryOperator.identity());
    }

    private SpoolFile(DataFolder folder, UnaryOperator<OutputStream> guard) throws IOException {
        this.folder = folder;
        this.path = folder.temporaryPath();
        this.file = FileChannel.open(
                path,
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        try {
            this.out = folder.encrypting(guard.apply(StreamUtils.nonClosing(Channels.newOutputStream(file))), path);
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    /** Closing the returned stream does nothing. */
    public OutputStream output() {
        return StreamUtils.nonClosing(out);
    }

    /** Ends the writing, and reads from the start. Closing the stream closes the file. */
    public InputStream read() throws IOException {
        out.close();
        return folder.decrypting(Channels.newInputStream(file.position(0)), path);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
