package dev.partwise.preview.image.engine;

import com.sun.jna.Pointer;
import com.sun.jna.ptr.LongByReference;
import com.sun.jna.ptr.PointerByReference;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.preview.image.job.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Calls the operations of libvips. Closing it frees all that they have made. */
final class VipsCalls implements AutoCloseable {
    private final Libvips vips;
    private final List<Pointer> images = new ArrayList<>();
    private final List<Pointer> blobs = new ArrayList<>();

    VipsCalls(Libvips vips) {
        this.vips = vips;
    }

    Pointer blob(byte[] bytes) {
        return kept(blobs, vips.vips_blob_copy(bytes, bytes.length));
    }

    Pointer image(Pixmap pixels) {
        return kept(
                images,
                vips.vips_image_new_from_memory_copy(
                        pixels.bytes(), pixels.bytes().length, pixels.width(), pixels.height(), pixels.channels(), 0));
    }

    /** An operation from a blob or an image to an image. Pixels are computed only when they are read. */
    Pointer apply(String operation, Pointer input, Object... more) {
        return kept(images, call(operation, input, more));
    }

    byte[] save(String operation, Pointer image, Object... options) {
        LongByReference length = new LongByReference();
        return vips.vips_blob_get(kept(blobs, call(operation, image, options)), length)
                .getByteArray(0, (int) length.getValue());
    }

    /** The image must have a byte for each sample. */
    Pixmap read(Pointer image) {
        LongByReference length = new LongByReference();
        Pointer memory = vips.vips_image_write_to_memory(image, length);
        if (memory == null) {
            throw failure();
        }
        try {
            PixelSize size = size(image);
            return new Pixmap(
                    size.width(), size.height(), vips.vips_image_get_bands(image), memory.getByteArray(0, (int)
                            length.getValue()));
        } finally {
            vips.g_free(memory);
        }
    }

    PixelSize size(Pointer image) {
        return new PixelSize(vips.vips_image_get_width(image), vips.vips_image_get_height(image));
    }

    /** The start of the image's ICC profile, or nothing. */
    byte[] profileHeader(Pointer image) {
        PointerByReference data = new PointerByReference();
        LongByReference length = new LongByReference();
        boolean found = vips.vips_image_get_blob(image, "icc-profile-data", data, length) == 0;
        vips.vips_error_clear();
        return found ? data.getValue().getByteArray(0, (int) Math.min(128, length.getValue())) : new byte[0];
    }

    private Pointer call(String operation, Pointer input, Object... more) {
        PointerByReference output = new PointerByReference();
        // JNA ends the list with the null that libvips expects.
        Object[] arguments =
                Stream.concat(Stream.of(input, output), Stream.of(more)).toArray();
        if (vips.vips_call(operation, arguments) != 0) {
            throw failure();
        }
        return output.getValue();
    }

    private Refusal failure() {
        String said = vips.vips_error_buffer();
        vips.vips_error_clear();
        if (Pattern.compile(
                        "(?i)class .* not found|unsupported (codec|compression)|no decoding plugin|not been built in")
                .matcher(said)
                .find()) {
            return new Refusal("this server's libvips has no codec for that format");
        }
        return Pattern.compile("(?i)(insufficient|out of) memory").matcher(said).find()
                ? new Refusal(Refusal.OUT_OF_MEMORY)
                : new Refusal.Damaged();
    }

    private static Pointer kept(List<Pointer> list, Pointer made) {
        list.add(made);
        return made;
    }

    @Override
    public void close() {
        images.forEach(vips::g_object_unref);
        blobs.forEach(vips::vips_area_unref);
    }
}
