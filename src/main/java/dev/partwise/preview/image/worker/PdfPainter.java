package dev.partwise.preview.image.worker;

import dev.partwise.files.picture.Orientation;
import dev.partwise.files.picture.PixelSize;
import dev.partwise.preview.image.job.Refusal;
import dev.partwise.preview.image.job.TargetSize;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.contentstream.operator.Operator;
import org.apache.pdfbox.cos.COSBase;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.encryption.InvalidPasswordException;
import org.apache.pdfbox.pdmodel.font.FontMappers;
import org.apache.pdfbox.rendering.PDFRenderer;
import org.apache.pdfbox.rendering.PageDrawer;
import org.apache.pdfbox.rendering.PageDrawerParameters;

/** Draws the first page of a PDF. */
final class PdfPainter extends PDFRenderer {
    /** In points. It is also the limit of common viewers. */
    private static final int LONGEST_SIDE = 14_400;

    /** A page has no pixels of its own. It counts as a picture with this many on its longer side. */
    private static final int FULL_SIDE = 3000;

    /** Pictures on the page are subsampled, which looks rough at the final size. */
    private static final int OVERSAMPLED = 3;

    private static final String LOCKED = "it is encrypted, and needs a password or a key";
    private static final String DAMAGED = "the PDF is damaged";

    private boolean skipped;

    private PdfPainter(PDDocument document) {
        super(document);
        setSubsamplingAllowed(true);
    }

    /** Large enough to be scaled down to the box. */
    static BufferedImage firstPage(byte[] pdf, TargetSize box) throws IOException {
        FontMappers.set(new PdfFonts());
        try (PDDocument document = Loader.loadPDF(pdf)) {
            if (document.getNumberOfPages() == 0) {
                throw new Refusal("it has no pages");
            }
            PdfPainter painter = new PdfPainter(document);
            BufferedImage page = painter.renderImage(0, scale(document.getPage(0), box));
            if (painter.skipped && isWhite(page)) {
                throw new Refusal(
                        "what is on its first page is damaged, or is a JBIG2 or JPEG 2000 picture, which cannot be decoded");
            }
            return page;
        } catch (InvalidPasswordException e) {
            throw new Refusal(LOCKED);
        } catch (NoClassDefFoundError e) {
            // PDFBox turns to this optional library for a PDF that is encrypted to a certificate.
            if (String.valueOf(e.getMessage()).contains("bouncycastle")) {
                throw new Refusal(LOCKED);
            }
            throw e;
        } catch (IOException | RuntimeException | StackOverflowError e) {
            throw e instanceof Refusal refusal ? refusal : new Refusal(DAMAGED);
        }
    }

    private static float scale(PDPage page, TargetSize box) {
        PDRectangle crop = page.getCropBox();
        float longest = Math.max(crop.getWidth(), crop.getHeight());
        if (longest > LONGEST_SIDE) {
            throw new Refusal("its first page is over " + LONGEST_SIDE + " points (200 inches) a side");
        }
        if (crop.getWidth() <= 0 || crop.getHeight() <= 0) {
            throw new Refusal(DAMAGED);
        }
        float full = FULL_SIDE / longest;
        TargetSize.Plan plan = box.plan(
                new PixelSize((int) Math.ceil(crop.getWidth() * full), (int) Math.ceil(crop.getHeight() * full)),
                new Orientation(page.getRotation() / 90, false));
        return full * Math.min(1, OVERSAMPLED * plan.size().width() / (float) plan.region().width);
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
