package dev.partwise.hook.event;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.partwise.platform.datafolder.DataFolder;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** Appends one JSON line for each event. The file is opened each time, so it can be rotated by renaming it. */
final class Journal implements Listener.Sink {
    private final Path path;

    Journal(Path path) {
        this.path = path.toAbsolutePath();
    }

    @Override
    public void deliver(String eventId, String json) throws IOException {
        Path folder = DataFolder.createDurably(requireNonNull(path.getParent()));
        try (FileOutputStream out = new FileOutputStream(path.toFile(), true)) {
            boolean isNew = Files.size(path) == 0;
            // A line break can only be whitespace in a sender's JSON. The id lets a reader skip duplicates.
            String line = "{\"id\":\"" + eventId + "\"," + json.substring(1).replaceAll("[\r\n]", " ") + "\n";
            out.write(((isNew || endsWithLineEnd() ? "" : "\n") + line).getBytes(UTF_8));
            out.getChannel().force(true);
            if (isNew) {
                DataFolder.syncFolder(folder);
            }
        }
    }

    /** A crash can leave half a line, and the next event must not be appended to it. */
    private boolean endsWithLineEnd() throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
            file.seek(Math.max(0, file.length() - 1));
            return file.read() == '\n';
        }
    }
}
