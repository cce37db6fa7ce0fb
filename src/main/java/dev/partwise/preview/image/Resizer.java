package dev.partwise.preview.image;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Sizes;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.awt.Dimension;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReadParam;
import javax.imageio.ImageReader;
import net.coobird.thumbnailator.util.exif.ExifFilterUtils;
import net.coobird.thumbnailator.util.exif.Orientation;
import org.springframework.stereotype.Component;

/** Resizes images and applies their EXIF orientation, a few at a time. The results have no metadata. */
@Component
public final class Resizer {
    private static final Set<String> IMAGES = Set.of("image/jpeg", "image/png", "image/gif", "image/webp");

    /** The types that have a thumbnail. */
    public static final Set<String> TYPES =
            Stream.concat(IMAGES.stream(), Stream.of(PdfPictures.TYPE)).collect(Collectors.toUnmodifiableSet());

    /** Subsampling drops pixels, so it stops well above the size that is wanted. */
    private static final int LEAST_SAMPLED = 640;

    /** Above this, subsampling goes down to the target size, so that a phone's photo fits a small heap. */
    private static final long MOST_SAMPLED = 6_000_000;

    private static final long MOST_PIXELS = 120_000_000;

    /** The WebP decoder holds the whole image, however it is subsampled. */
    static final long MOST_WEBP_PIXELS = 13_000_000;

    /** Decoders hold whole rows. */
    public static final int LONGEST_SIDE = 65_535;

    private static final int AT_ONCE = 2;

    /** The subsampled image and its scaled copies. */
    private static final long PER_SAMPLED_PIXEL = 14;

    private static final long PER_WEBP_PIXEL = 11;

    private final OriginalImages originals;
    private final PdfPictures pdfs;
    private final Counter decoded;
    private final Semaphore turns = new Semaphore(AT_ONCE, true);

    record Picture(String contentType, ByteArrayOutputStream bytes) {}

    /** Loaded with the first thumbnail, to keep startup fast. */
    private static final class Decoders {
        static {
            ImageIO.scanForPlugins();
            ImageIO.setUseCache(false);
        }

        static ImageReader of(String type) {
            return ImageIO.getImageReadersByMIMEType(type).next();
        }
    }

    Resizer(OriginalImages originals, PdfPictures pdfs, MeterRegistry meters) {
        this.decoded = Counter.builder("partwise.pictures.decoded")
                .description("Images decoded to make a smaller picture")
                .register(meters);
        this.originals = originals;
        this.pdfs = pdfs;
    }

    /** Rejects a file that cannot be resized to a custom size, such as a PDF. */
    public static void check(StoredFile file) {
        if (!IMAGES.contains(file.contentType())) {
            throw refusal(file, "it is " + file.contentType() + ", not JPEG, PNG, GIF or WebP");
        }
        if (file.size() > OriginalImages.MOST_BYTES) {
            throw refusal(file, "it is larger than " + Sizes.format(OriginalImages.MOST_BYTES));
        }
    }

    Picture of(StoredFile file, TargetSize box) throws IOException {
        if (file.contentType().equals(PdfPictures.TYPE)) {
            ByteArrayOutputStream jpeg = new ByteArrayOutputStream();
            jpeg.writeBytes(pdfs.of(file, Math.min(box.width(), box.height())));
            return new Picture("image/jpeg", jpeg);
        }
        if (!TYPES.contains(file.contentType())) {
            throw refusal(file, "it is " + file.contentType() + ", not JPEG, PNG, GIF or WebP, nor a PDF");
        }
        check(file);
        turns.acquireUninterruptibly();
        decoded.increment();
        try (Memory.Scope scope = Memory.current().scope()) {
            return make(file, box);
        } catch (OutOfMemoryError huge) {
            // Decoders trust the lengths in a file, and an untrusted file must not crash the server.
            throw refusal(file, "decoding it takes more memory than its size explains");
        } finally {
            turns.release();
        }
    }

    private Picture make(StoredFile file, TargetSize box) throws IOException {
        try (OriginalImages.Local source = originals.open(file);
                ImageSource in = new ImageSource(source.path())) {
            ImageHeader header = ImageHeader.read(in, file.contentType());
            Orientation orientation = requireNonNullElse(header.orientation(), Orientation.TOP_LEFT);
            boolean sideways = orientation.compareTo(Orientation.LEFT_TOP) >= 0;
            BufferedImage image = decode(file, in, header, sideways ? box.turned() : box);
            if (header.profile() != null) {
                Pixels.convert(image, header.profile());
            }
            return encode(ExifFilterUtils.getFilterForOrientation(orientation).apply(image));
        }
    }

    private static BufferedImage decode(StoredFile file, ImageSource in, ImageHeader header, TargetSize box) {
        ImageReader reader = Decoders.of(file.contentType());
        try {
            drawMemory(file, header.heldByDecoder());
            reader.setInput(in, false, true);
            int width = reader.getWidth(0);
            int height = reader.getHeight(0);
            boolean webp = file.contentType().equals("image/webp");
            long most = webp ? MOST_WEBP_PIXELS : MOST_PIXELS;
            if ((long) width * height > most || Math.max(width, height) > LONGEST_SIDE) {
                throw refusal(
                        file,
                        "its " + width + " × " + height + " pixels are over the limit of " + most / 1_000_000
                                + " million in all, or " + LONGEST_SIDE + " a side");
            }
            Rectangle region = box.region(width, height);
            Dimension size = box.sizeOf(region);
            if (webp) {
                // Its decoder fails at subsampling a lossless image.
                drawMemory(file, PER_WEBP_PIXEL * width * height);
                in.pad();
                BufferedImage whole = reader.read(0);
                WebpAlpha.restore(whole, in);
                return Pixels.scale(whole.getSubimage(region.x, region.y, region.width, region.height), size);
            }
            int across = Math.max(1, region.width / Math.max(LEAST_SAMPLED, 2 * size.width));
            int down = Math.max(1, region.height / Math.max(LEAST_SAMPLED, 2 * size.height));
            while ((long) (region.width / across) * (region.height / down) > MOST_SAMPLED
                    && region.width / (across + 1) >= size.width
                    && region.height / (down + 1) >= size.height) {
                across++;
                down++;
            }
            drawMemory(file, PER_SAMPLED_PIXEL * (region.width / across + 1) * (region.height / down + 1));
            ImageReadParam sampling = reader.getDefaultReadParam();
            sampling.setSourceRegion(region);
            sampling.setSourceSubsampling(across, down, 0, 0);
            return Pixels.scale(reader.read(0, sampling), size);
        } catch (IOException | RuntimeException e) {
            // Decoders throw many kinds of exception on damaged input.
            throw e instanceof Problem problem
                    ? problem
                    : refusal(file, "the image is damaged or of a kind that cannot be decoded");
        } finally {
            reader.dispose();
        }
    }

    private static void drawMemory(StoredFile file, long bytes) {
        try {
            Memory.current().reserve(bytes);
        } catch (Problem problem) {
            throw problem.code() != ErrorCode.TOO_LARGE
                    ? problem
                    : ErrorCode.TOO_LARGE.problem(
                            "The image " + Problem.quote(file.path()) + " takes " + Sizes.format(bytes)
                                    + " to decode, more than the server gives one request (partwise.limits.memory). A JPEG that is not progressive takes little.");
        }
    }

    private static Picture encode(BufferedImage image) throws IOException {
        String format = image.getColorModel().hasAlpha() ? "png" : "jpeg";
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        ImageIO.write(image, format, bytes);
        return new Picture("image/" + format, bytes);
    }

    private static Problem refusal(StoredFile file, String cause) {
        return ErrorCode.UNREADABLE.problem(
                "The file " + Problem.quote(file.path()) + " cannot be made smaller: " + cause + ".");
    }
}
