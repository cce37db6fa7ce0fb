package dev.partwise.preview.image.engine;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import dev.partwise.files.picture.PictureHeader;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.PictureFormat;
import dev.partwise.preview.image.job.Refusal;
import dev.partwise.preview.image.job.TargetSize;
import java.awt.Rectangle;
import java.util.List;

/** The engine that uses libvips. The file's type chooses the loader, so libvips never guesses one. */
public final class VipsEngine implements Engine {
    // Values of libvips's enums.
    private static final int SEQUENTIAL = 1;
    private static final int FAIL_ON_NOTHING = 0;
    private static final int FAIL_ON_TRUNCATED = 1;
    private static final int FORCE_SIZE = 3;
    private static final int SRGB = 22;
    private static final int AV1 = 4;

    private static final int MOST_JPEG_SHRINK = 8;

    private final Libvips vips;

    /** libvips paints the canvas black around a GIF's smaller first frame. */
    private final JavaEngine forGifs = new JavaEngine("is not used for GIFs");

    /** Throws {@link UnsatisfiedLinkError} if the library cannot be used. */
    public VipsEngine(String library) {
        vips = Native.load(library, Libvips.class);
        if (Native.SIZE_T_SIZE != Long.BYTES || (vips.vips_version(0) == 8 && vips.vips_version(1) < 13)) {
            throw new UnsatisfiedLinkError("it must be version 8.13 or later, with 64 bits");
        }
        if (vips.vips_init("partwise") != 0) {
            throw new UnsatisfiedLinkError(vips.vips_error_buffer());
        }
        vips.vips_cache_set_max(0);
        vips.vips_operation_block_set("VipsForeignLoad", true);
        for (String loader : List.of("Jpeg", "Png", "Webp", "Tiff", "Heif")) {
            vips.vips_operation_block_set("VipsForeignLoad" + loader + "Buffer", false);
        }
    }

    @Override
    public Pixmap decode(byte[] file, Job job, PictureHeader header) {
        if (job.type().equals("image/gif")) {
            return forGifs.decode(file, job, header);
        }
        boolean jpeg = job.type().equals("image/jpeg");
        String loader = job.type().substring("image/".length()).replaceFirst("heic|avif", "heif") + "load_buffer";
        try (VipsCalls calls = new VipsCalls(vips)) {
            Pointer bytes = calls.blob(file);
            // Browsers show what there is of a JPEG.
            int failOn = jpeg ? FAIL_ON_NOTHING : FAIL_ON_TRUNCATED;
            Pointer image = calls.apply(loader, bytes, "access", SEQUENTIAL, "fail_on", failOn);
            TargetSize.Plan plan = job.box().plan(calls.size(image), header.orientation());
            int shrink = jpeg ? Math.min(MOST_JPEG_SHRINK, Integer.highestOneBit(plan.coarseFactor())) : 1;
            if (shrink > 1) {
                image = calls.apply(loader, bytes, "access", SEQUENTIAL, "fail_on", failOn, "shrink", shrink);
            }
            Rectangle region = plan.region();
            image = calls.apply(
                    "extract_area",
                    image,
                    region.x / shrink,
                    region.y / shrink,
                    region.width / shrink,
                    region.height / shrink);
            boolean profiled = ColourProfiles.fits(calls.profileHeader(image), vips.vips_image_get_bands(image) < 3);
            PixelSize size = plan.size();
            image = calls.apply(
                    "thumbnail_image",
                    image,
                    size.width(),
                    "height",
                    size.height(),
                    "size",
                    FORCE_SIZE,
                    "no_rotate",
                    1);
            image = calls.apply("colourspace", profiled ? converted(calls, image) : image, SRGB);
            // A TIFF can have further channels.
            return calls.read(
                    vips.vips_image_get_bands(image) > 4 ? calls.apply("extract_band", image, 0, "n", 4) : image);
        }
    }

    private static Pointer converted(VipsCalls calls, Pointer image) {
        try {
            return calls.apply("icc_transform", image, "srgb", "embedded", 1);
        } catch (Refusal damagedProfile) {
            return image;
        }
    }

    @Override
    public byte[] encode(Pixmap pixels, PictureFormat format, int quality) {
        try (VipsCalls calls = new VipsCalls(vips)) {
            Pointer image = calls.apply("copy", calls.image(pixels), "interpretation", SRGB);
            byte[] written = switch (format) {
                case JPEG -> calls.save("jpegsave_buffer", image, "strip", 1, "Q", quality, "optimize_coding", 1);
                case PNG -> calls.save("pngsave_buffer", image, "strip", 1);
                case WEBP -> calls.save("webpsave_buffer", image, "strip", 1, "Q", quality);
                // The usual effort takes several times as long, for a few percent.
                case AVIF ->
                    calls.save(
                            "heifsave_buffer",
                            image,
                            "strip",
                            1,
                            "Q",
                            quality,
                            "compression",
                            AV1,
                            "bitdepth",
                            8,
                            "effort",
                            1);
            };
            if (format == PictureFormat.AVIF) {
                // Its encoder can fail without saying so. The result then has no readable header.
                calls.apply("heifload_buffer", calls.blob(written));
            }
            return written;
        } catch (Refusal.Damaged e) {
            throw new Refusal("libvips cannot write " + pixels.width() + " × " + pixels.height() + " pixels as "
                    + format.wireName());
        }
    }
}
