package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.awt.Dimension;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.contentstream.operator.Operator;
import org.apache.pdfbox.cos.COSBase;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.encryption.InvalidPasswordException;
import org.apache.pdfbox.pdmodel.font.FontMappers;
import org.apache.pdfbox.rendering.PDFRenderer;
import org.apache.pdfbox.rendering.PageDrawer;
import org.apache.pdfbox.rendering.PageDrawerParameters;
import org.jspecify.annotations.Nullable;

/**
 * The child process of {@link PdfProcess}. Given a PDF's path and a number of pixels, it writes the first page to
 * standard output as a JPEG, or exits with a {@link PdfFault}. It writes no file.
 */
public final class PdfPainter extends PDFRenderer {
    /** In points. It is also the limit of common viewers. */
    static final int LONGEST_SIDE = 14_400;

    /** Pictures on the page are subsampled, which looks rough at the final size. */
    private static final int OVERSAMPLED = 3;

    private boolean skipped;

    private PdfPainter(PDDocument document) {
        super(document);
        setSubsamplingAllowed(true);
    }

    public static void main(String[] args) throws IOException {
        endWithParent();
        PrintStream errors = System.err;
        Thread.setDefaultUncaughtExceptionHandler((thread, error) -> errors.println(error.toString()));
        // Output from libraries must neither corrupt the JPEG nor fill a pipe.
        PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), false, UTF_8);
        System.setOut(nowhere);
        System.setErr(nowhere);
        ImageIO.setUseCache(false);
        FontMappers.set(new PdfFonts());
        PdfFault fault = paint(new File(args[0]), Integer.parseInt(args[1]));
        System.exit(fault == null ? 0 : fault.status);
    }

    /** The parent holds standard input open, and the system closes it however the parent ends. */
    private static void endWithParent() {
        Thread watch = new Thread(() -> {
            try {
                System.in.transferTo(OutputStream.nullOutputStream());
            } catch (IOException broken) {
                // This also means that the parent has exited.
            }
            Runtime.getRuntime().halt(1);
        });
        watch.setDaemon(true);
        watch.start();
    }

    private static @Nullable PdfFault paint(File pdf, int side) {
        try (PDDocument document = Loader.loadPDF(pdf)) {
            if (document.getNumberOfPages() == 0) {
                return PdfFault.EMPTY;
            }
            PDRectangle page = document.getPage(0).getCropBox();
            float longest = Math.max(page.getWidth(), page.getHeight());
            if (longest > LONGEST_SIDE) {
                return PdfFault.HUGE;
            }
            if (page.getWidth() <= 0 || page.getHeight() <= 0) {
                return PdfFault.DAMAGED;
            }
            PdfPainter painter = new PdfPainter(document);
            BufferedImage large = painter.renderImage(0, OVERSAMPLED * side / longest);
            if (painter.skipped && isWhite(large)) {
                return PdfFault.BLANK;
            }
            Dimension size =
                    new TargetSize(side, side, false).sizeOf(new Rectangle(large.getWidth(), large.getHeight()));
            ImageIO.write(Pixels.scale(large, size), "jpeg", new FileOutputStream(FileDescriptor.out));
            return null;
        } catch (InvalidPasswordException e) {
            return PdfFault.LOCKED;
        } catch (NoClassDefFoundError e) {
            // PDFBox turns to this optional library for a PDF that is encrypted to a certificate.
            if (String.valueOf(e.getMessage()).contains("bouncycastle")) {
                return PdfFault.LOCKED;
            }
            throw e;
        } catch (IOException | RuntimeException | StackOverflowError e) {
            return PdfFault.DAMAGED;
        }
    }

    private static boolean isWhite(BufferedImage image) {
        return IntStream.of(image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth()))
                .allMatch(pixel -> pixel == 0xFFFFFFFF);
    }

    /** Leaves out what cannot be drawn, as viewers do, and notes that it did. */
    @Override
    protected PageDrawer createPageDrawer(PageDrawerParameters parameters) throws IOException {
        return new PageDrawer(parameters) {
            @Override
            protected void operatorException(Operator operator, List<COSBase> operands, IOException e) {
                skipped = true;
            }
        };
    }
}
