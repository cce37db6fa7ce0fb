package dev.partwise.preview.image.engine;

import com.sun.jna.Library;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.LongByReference;
import com.sun.jna.ptr.PointerByReference;
import org.jspecify.annotations.Nullable;

/** The functions of libvips that are used, and one of GObject, which it links. */
interface Libvips extends Library {
    int vips_init(String program);

    int vips_version(int part);

    void vips_cache_set_max(int operations);

    void vips_operation_block_set(String className, boolean blocked);

    /** Takes an operation's required arguments in order, and then pairs of a name and a value. Returns 0 on success. */
    int vips_call(String operation, Object... arguments);

    String vips_error_buffer();

    void vips_error_clear();

    Pointer vips_blob_copy(byte[] data, long length);

    Pointer vips_blob_get(Pointer blob, LongByReference length);

    void vips_area_unref(Pointer blob);

    int vips_image_get_width(Pointer image);

    int vips_image_get_height(Pointer image);

    int vips_image_get_bands(Pointer image);

    int vips_image_get_blob(Pointer image, String name, PointerByReference data, LongByReference length);

    Pointer vips_image_new_from_memory_copy(byte[] data, long length, int width, int height, int bands, int format);

    @Nullable
    Pointer vips_image_write_to_memory(Pointer image, LongByReference length);

    void g_object_unref(Pointer image);

    void g_free(Pointer memory);
}
