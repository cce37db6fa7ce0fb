package dev.partwise.links.page;

import com.google.zxing.BarcodeFormat;
import com.google.zxing.EncodeHintType;
import com.google.zxing.WriterException;
import com.google.zxing.common.BitMatrix;
import com.google.zxing.qrcode.QRCodeWriter;
import com.google.zxing.qrcode.decoder.ErrorCorrectionLevel;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import jakarta.servlet.http.HttpServletRequest;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.springframework.http.CacheControl;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Serves a link's URL as a QR code that is large enough to print. */
@RestController
final class QrCodes {
    private static final int SIDE = 600;

    private final Links links;

    QrCodes(Links links) {
        this.links = links;
    }

    @GetMapping({"/links/shares/{id}/qr", "/links/requests/{id}/qr"})
    ResponseEntity<byte[]> show(Caller caller, @PathVariable String id, HttpServletRequest request)
            throws IOException, WriterException {
        caller.role().require(Role.EDITOR, "see the URLs of its links");
        String url = caller.baseUrl()
                + links.own(LinkType.ofRoute(request), caller, id).path();
        BitMatrix code = new QRCodeWriter()
                .encode(
                        url,
                        BarcodeFormat.QR_CODE,
                        SIDE,
                        SIDE,
                        Map.of(EncodeHintType.ERROR_CORRECTION, ErrorCorrectionLevel.M));
        BufferedImage image = new BufferedImage(code.getWidth(), code.getHeight(), BufferedImage.TYPE_BYTE_BINARY);
        for (int y = 0; y < code.getHeight(); y++) {
            for (int x = 0; x < code.getWidth(); x++) {
                image.getRaster().setSample(x, y, 0, code.get(x, y) ? 0 : 1);
            }
        }
        ByteArrayOutputStream png = new ByteArrayOutputStream();
        // By default, ImageIO would buffer in a temporary file.
        try (ImageOutputStream out = new MemoryCacheImageOutputStream(png)) {
            ImageIO.write(image, "png", out);
        }
        return ResponseEntity.ok()
                .contentType(MediaType.IMAGE_PNG)
                .cacheControl(CacheControl.noStore())
                .body(png.toByteArray());
    }
}
