package dev.partwise.preview.image;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Why a PDF has no thumbnail, and the exit status with which the child process reports it. */
enum PdfFault {
    /** The status is the JVM's own, for -XX:+ExitOnOutOfMemoryError. */
    HUNGRY(3, "drawing its first page takes more than " + PdfProcess.HEAP_MB + " MB of memory"),
    LOCKED(10, "it is encrypted, and needs a password or a key"),
    DAMAGED(11, "the PDF is damaged"),
    EMPTY(12, "it has no pages"),
    HUGE(13, "its first page is over " + PdfPainter.LONGEST_SIDE + " points (200 inches) a side"),
    BLANK(14, "what is on its first page is damaged, or is a JBIG2 or JPEG 2000 picture, which cannot be decoded");

    final int status;
    final String cause;

    PdfFault(int status, String cause) {
        this.status = status;
        this.cause = cause;
    }

    static @Nullable PdfFault of(int status) {
        return Stream.of(values())
                .filter(fault -> fault.status == status)
                .findFirst()
                .orElse(null);
    }
}
