package dev.partwise.preview.image.engine;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.picture.PictureHeader;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.PictureFormat;
import dev.partwise.preview.image.job.Refusal;
import dev.partwise.preview.image.job.TargetSize;
import java.awt.Graphics2D;
import java.awt.Point;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageReadParam;
import javax.imageio.ImageReader;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** The engine that needs nothing but Java: ImageIO, with TwelveMonkeys for JPEG and WebP. */
public final class JavaEngine implements Engine {
    /** A larger picture is decoded in several bands, each time from its start. */
    private static final long BAND_BYTES = 150 << 20;

    /** A WebP is decoded whole, and so is a frame that has to be put on its canvas. */
    static final long MOST_HELD_PIXELS = 25_000_000;

    /** Why there is no other engine. It completes the sentence "that needs libvips, which …". */
    private final String libvipsFault;

    public JavaEngine(String libvipsFault) {
        this.libvipsFault = libvipsFault;
    }

    @Override
    public Pixmap decode(byte[] file, Job job, PictureHeader header) {
        if (!Job.JAVA_TYPES.contains(job.type())) {
            throw new Refusal(job.type() + " needs libvips, which " + libvipsFault);
        }
        byte[] profile = switch (job.type()) {
            case "image/jpeg" -> JpegSegments.takeProfile(file);
            case "image/png" -> ColourProfiles.ofPng(file);
            default -> new byte[0];
        };
        ImageReader reader = ImageIO.getImageReadersByMIMEType(job.type()).next();
        try (ImageSource in = new ImageSource(file)) {
            reader.setInput(in, false, true);
            Rectangle frame = new Rectangle(reader.getWidth(0), reader.getHeight(0));
            // Before the reader is asked for more than the size.
            TargetSize.Plan plan = job.box().plan(new PixelSize(frame.width, frame.height), header.orientation());
            if (job.type().equals("image/webp")) {
                frame.setLocation(WebpChunks.firstFrameAt(in));
                return onCanvas(reader, in, frame, job, header);
            }
            if (job.type().equals("image/gif")) {
                frame.setLocation(gifFrameAt(reader));
                if (!canvas(frame, header).equals(frame)) {
                    return onCanvas(reader, in, frame, job, header);
                }
            }
            ColorModel model = reader.getImageTypes(0).next().getColorModel();
            Pixmap pixels = inBands(reader, model, plan, job.type().equals("image/jpeg"));
            if (ColourProfiles.fits(profile, isGrey(file, job, model))) {
                ColourProfiles.convert(pixels, profile);
            }
            return pixels;
        } catch (IOException | RuntimeException e) {
            // Decoders throw many kinds of exception on damaged input.
            throw e instanceof Refusal refusal ? refusal : new Refusal.Damaged();
        } finally {
            reader.dispose();
        }
    }

    /** A grey PNG with few levels is decoded with a palette, so its header has to say. */
    private static boolean isGrey(byte[] file, Job job, ColorModel model) {
        return job.type().equals("image/png") ? (file[25] & 2) == 0 : model.getNumColorComponents() == 1;
    }

    private static Pixmap inBands(ImageReader reader, ColorModel model, TargetSize.Plan plan, boolean jpeg)
            throws IOException {
        Rectangle region = plan.region();
        Downscaler scaler = new Downscaler(plan, model.hasAlpha());
        int rows = (int) Math.max(1, BAND_BYTES / ((long) region.width * Math.max(1, model.getPixelSize() / 8)));
        for (int done = 0; done < region.height; done += rows) {
            ImageReadParam band = reader.getDefaultReadParam();
            int height = Math.min(rows, region.height - done);
            band.setSourceRegion(new Rectangle(region.x, region.y + done, region.width, height));
            if (jpeg && model.getPixelSize() == 24 && model.getColorSpace().isCS_sRGB()) {
                // In the decoder's own order of channels, rows are copied whole.
                band.setDestination(Pixmap.blank(region.width, height, 3).image());
            }
            scaler.add(reader.read(0, band));
        }
        return scaler.finish();
    }

    private static Point gifFrameAt(ImageReader reader) throws IOException {
        IIOMetadataNode tree = (IIOMetadataNode) reader.getImageMetadata(0).getAsTree("javax_imageio_gif_image_1.0");
        IIOMetadataNode frame =
                (IIOMetadataNode) tree.getElementsByTagName("ImageDescriptor").item(0);
        return new Point(
                Integer.parseInt(frame.getAttribute("imageLeftPosition")),
                Integer.parseInt(frame.getAttribute("imageTopPosition")));
    }

    /** Browsers enlarge a canvas that its first frame does not fit. */
    private static Rectangle canvas(Rectangle frame, PictureHeader header) {
        PixelSize stated = header.orientation().upright(requireNonNullElse(header.upright(), new PixelSize(0, 0)));
        return new Rectangle(stated.width(), stated.height()).union(frame);
    }

    /** An animation's first frame can be smaller than the picture. */
    private static Pixmap onCanvas(ImageReader reader, ImageSource in, Rectangle frame, Job job, PictureHeader header)
            throws IOException {
        Rectangle canvas = canvas(frame, header);
        PixelSize size = new PixelSize(canvas.width, canvas.height);
        TargetSize.Plan plan = job.box().plan(size, header.orientation());
        if (size.pixels() > MOST_HELD_PIXELS) {
            throw new Refusal("its " + size.width() + " × " + size.height() + " pixels are over the limit of "
                    + MOST_HELD_PIXELS / 1_000_000 + " million for " + job.type());
        }
        in.pad();
        BufferedImage image = reader.read(0);
        if (job.type().equals("image/webp")) {
            WebpChunks.restoreAlpha(image, in);
        }
        if (canvas.equals(frame)) {
            return Downscaler.resize(image, plan);
        }
        BufferedImage whole = new BufferedImage(canvas.width, canvas.height, BufferedImage.TYPE_INT_ARGB);
        Graphics2D pen = whole.createGraphics();
        pen.drawImage(image, frame.x, frame.y, null);
        pen.dispose();
        return Downscaler.resize(whole, plan);
    }

    @Override
    public byte[] encode(Pixmap pixels, PictureFormat format, int quality) throws IOException {
        if (format.needsLibvips()) {
            throw new Refusal("writing " + format.wireName() + " needs libvips, which " + libvipsFault);
        }
        ImageWriter writer =
                ImageIO.getImageWritersByMIMEType(format.contentType()).next();
        ImageWriteParam how = writer.getDefaultWriteParam();
        if (format == PictureFormat.JPEG) {
            how.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
            how.setCompressionQuality(quality / 100f);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
            writer.setOutput(out);
            writer.write(null, new IIOImage(pixels.image(), null, null), how);
        } finally {
            writer.dispose();
        }
        return bytes.toByteArray();
    }
}
