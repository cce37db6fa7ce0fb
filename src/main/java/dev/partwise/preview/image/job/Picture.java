package dev.partwise.preview.image.job;

import dev.partwise.platform.io.Memory;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;

/** A worker's answer. */
@SuppressWarnings("ArrayRecordComponent")
public record Picture(PictureFormat format, byte[] bytes) {
    private static final int MOST_BYTES = 256 << 20;

    public void write(DataOutputStream out) throws IOException {
        out.writeUTF(format.contentType());
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    public static void writeRefusal(DataOutputStream out, String cause) throws IOException {
        out.writeUTF(cause);
    }

    /** Throws the worker's {@link Refusal}, if that is its answer. */
    public static Picture read(DataInputStream in) throws IOException {
        String typeOrCause = in.readUTF();
        PictureFormat format = PictureFormat.ofType(typeOrCause).orElseThrow(() -> new Refusal(typeOrCause));
        int length = in.readInt();
        if (length < 0 || length > MOST_BYTES) {
            throw new IOException("The worker's picture has " + length + " bytes");
        }
        Memory.current().reserve(length);
        byte[] bytes = new byte[length];
        in.readFully(bytes);
        return new Picture(format, bytes);
    }
}
