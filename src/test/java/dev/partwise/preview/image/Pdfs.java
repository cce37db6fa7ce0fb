package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.encryption.AccessPermission;
import org.apache.pdfbox.pdmodel.encryption.StandardProtectionPolicy;

/** Small PDFs of one page. */
final class Pdfs {
    private Pdfs() {}

    /** 400 × 200 points: the left half is red, and the right has a black letter in a font that is not embedded. */
    static byte[] sound() {
        return page("400 200", "1 0 0 rg 0 0 200 200 re f 0 g BT /F 200 Tf 250 30 Td (H) Tj ET");
    }

    /** Each form draws the next one ten times. */
    static byte[] endless() {
        return page(
                "400 200",
                "/X5 Do",
                IntStream.range(5, 20)
                        .mapToObj(i -> stream(
                                "/Subtype/Form/BBox[0 0 400 200]",
                                i == 19 ? "0 0 9 9 re f" : ("/X" + (i + 1) + " Do ").repeat(10)))
                        .toArray(String[]::new));
    }

    /** Its picture's mask alone has 900 million pixels. */
    static byte[] hungry() {
        String grey = "/Subtype/Image/ColorSpace/DeviceGray/BitsPerComponent 8";
        return page(
                "400 200",
                "400 0 0 200 0 0 cm /X5 Do",
                stream(grey + "/Width 1/Height 1/SMask 6 0 R", "x"),
                stream(grey + "/Width 30000/Height 30000", "x"));
    }

    static byte[] scannedAsJpeg2000() {
        return page(
                "400 200",
                "400 0 0 200 0 0 cm /X5 Do",
                stream("/Subtype/Image/Width 1/Height 1/Filter/JPXDecode", "x"));
    }

    static byte[] encrypted(String password) throws IOException {
        try (PDDocument document = Loader.loadPDF(sound())) {
            StandardProtectionPolicy policy = new StandardProtectionPolicy("owner", password, new AccessPermission());
            policy.setEncryptionKeyLength(256);
            document.protect(policy);
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            document.save(bytes);
            return bytes.toByteArray();
        }
    }

    static byte[] encryptedToACertificate() {
        byte[] plain =
                page("400 200", "", "<</Filter/Adobe.PubSec/SubFilter/adbe.pkcs7.s4/V 2/Length 128/Recipients[<00>]>>");
        return new String(plain, UTF_8)
                .replace("/Root", "/Encrypt 5 0 R/ID[<00><00>]/Root")
                .getBytes(UTF_8);
    }

    /** Further objects are numbered from 5, and named /X5 and so on. */
    static byte[] page(String size, String content, String... more) {
        List<String> objects = new ArrayList<>(List.of(
                "<</Type/Catalog/Pages 2 0 R>>",
                "<</Type/Pages/Kids[3 0 R]/Count 1>>",
                "<</Type/Page/Parent 2 0 R/MediaBox[0 0 " + size + "]/Contents 4 0 R/Resources<<"
                        + "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>/XObject<<"
                        + IntStream.range(5, 5 + more.length)
                                .mapToObj(i -> "/X" + i + " " + i + " 0 R")
                                .collect(Collectors.joining())
                        + ">>>>>>",
                stream("", content)));
        objects.addAll(List.of(more));
        StringBuilder body = new StringBuilder("%PDF-1.4\n");
        StringBuilder offsets = new StringBuilder("xref\n0 " + (objects.size() + 1) + "\n0000000000 65535 f \n");
        for (int i = 0; i < objects.size(); i++) {
            offsets.append("%010d".formatted(body.length())).append(" 00000 n \n");
            body.append(i + 1).append(" 0 obj\n").append(objects.get(i)).append("\nendobj\n");
        }
        String trailer = "trailer\n<</Root 1 0 R/Size " + (objects.size() + 1) + ">>\nstartxref\n" + body.length();
        return (body.toString() + offsets + trailer + "\n%%EOF\n").getBytes(UTF_8);
    }

    private static String stream(String entries, String content) {
        return "<<" + entries + "/Length " + content.length() + ">>\nstream\n" + content + "\nendstream";
    }
}
