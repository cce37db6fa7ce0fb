package dev.partwise.preview.image.worker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.picture.PictureHeader;
import dev.partwise.preview.image.engine.Downscaler;
import dev.partwise.preview.image.engine.Engine;
import dev.partwise.preview.image.engine.JpegSegments;
import dev.partwise.preview.image.engine.Pixmap;
import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.Picture;
import dev.partwise.preview.image.job.PictureFormat;
import dev.partwise.preview.image.job.Refusal;
import java.io.ByteArrayInputStream;
import java.io.IOException;

/** Does a job, with either engine. */
final class Converter {
    private final Engine engine;
    private final Posters posters;

    Converter(Engine engine, Posters posters) {
        this.engine = engine;
        this.posters = posters;
    }

    /** For a video, the input is the URL that {@link Posters} takes. */
    Picture convert(Job job, byte[] input) throws IOException {
        Pixmap pixels = job.isImage()
                ? image(job, input)
                : Downscaler.resize(
                        job.type().equals(Job.PDF)
                                ? PdfPainter.firstPage(input, job.box())
                                : posters.frame(new String(input, UTF_8)).image(),
                        job.box());
        boolean transparent = pixels.hasTransparency();
        PictureFormat format = job.format();
        if (format != null && !format.holds(pixels.width(), pixels.height())) {
            if (!job.onlyPreferred()) {
                throw new Refusal(pixels.width() + " × " + pixels.height() + " pixels are too many for "
                        + format.wireName() + ", so ask for a smaller size or another format");
            }
            format = null;
        }
        format = requireNonNullElse(format, transparent ? PictureFormat.PNG : PictureFormat.JPEG);
        return new Picture(
                format,
                engine.encode(
                        transparent && format != PictureFormat.JPEG ? pixels : pixels.flattened(),
                        format,
                        job.quality() == 0 ? format.usualQuality() : job.quality()));
    }

    private Pixmap image(Job job, byte[] file) throws IOException {
        PictureHeader header = PictureHeader.read(job.type(), new ByteArrayInputStream(file));
        Pixmap stored;
        try {
            stored = engine.decode(file, job, header);
        } catch (Refusal.Damaged damaged) {
            byte[] ended = job.type().equals("image/jpeg") ? JpegSegments.withoutTrailer(file) : file;
            if (ended.length == file.length) {
                throw damaged;
            }
            stored = engine.decode(ended, job, header);
        }
        return stored.upright(header.orientation());
    }
}
