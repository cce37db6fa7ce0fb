package dev.partwise.preview.image.engine;

import dev.partwise.files.picture.PictureHeader;
import dev.partwise.preview.image.job.Job;
import dev.partwise.preview.image.job.PictureFormat;
import dev.partwise.preview.image.job.TargetSize;
import java.io.IOException;

/** Decodes and encodes pictures. {@link TargetSize} decides the size and the crop. */
public interface Engine {
    /** Returns the first frame at its planned size, in sRGB and not yet turned. It may change the file's bytes. */
    Pixmap decode(byte[] file, Job job, PictureHeader header) throws IOException;

    byte[] encode(Pixmap pixels, PictureFormat format, int quality) throws IOException;
}
