package dev.partwise.preview.image.job;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the server asks a worker for. The file's bytes follow it in the pipe, so a worker is never told a path.
 *
 * @param type the file's content type
 * @param format null for JPEG, or PNG if the picture has transparency
 * @param onlyPreferred whether a picture that is too large for the format is written as if it had none
 * @param quality from 1 to 100, or 0 for the format's usual one
 */
public record Job(String type, TargetSize box, @Nullable PictureFormat format, boolean onlyPreferred, int quality) {
    public static final String PDF = "application/pdf";

    /** The images that are decoded without libvips. */
    public static final Set<String> JAVA_TYPES = Set.of("image/jpeg", "image/png", "image/gif", "image/webp");

    public void write(DataOutputStream out) throws IOException {
        out.writeUTF(type);
        out.writeInt(box.width());
        out.writeInt(box.height());
        out.writeBoolean(box.cover());
        out.writeUTF(format == null ? "" : format.contentType());
        out.writeBoolean(onlyPreferred);
        out.writeInt(quality);
    }

    public static Job read(DataInputStream in) throws IOException {
        return new Job(
                in.readUTF(),
                new TargetSize(in.readInt(), in.readInt(), in.readBoolean()),
                PictureFormat.ofType(in.readUTF()).orElse(null),
                in.readBoolean(),
                in.readInt());
    }

    public boolean isImage() {
        return type.startsWith("image/");
    }
}
