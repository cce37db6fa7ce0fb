package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.partwise.support.Bytes;
import dev.partwise.support.Http;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.awt.Color;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.WritableRaster;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32;
import java.util.zip.DeflaterOutputStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ThumbnailTest {
    private final Http http = TestServer.shared().http();

    private Reply thumbnail(byte[] content) {
        return http.get(http.store("picture", content) + "/thumbnail");
    }

    private static BufferedImage picture(Reply reply) throws IOException {
        return ImageIO.read(new ByteArrayInputStream(reply.expect(200).bytes()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"jpeg", "png", "gif"})
    void aPictureShrinksAndKeepsItsShape(String format) throws IOException {
        BufferedImage small = picture(thumbnail(Pictures.halves(format, 2000, 1000)));

        assertThat(List.of(small.getWidth(), small.getHeight())).containsExactly(320, 160);
        assertThat(new Color(small.getRGB(20, 80)).getRed()).isGreaterThan(200);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.8, 1})
    void aWebpIsDecodedLossyOrNot(double quality) throws IOException {
        byte[] webp;
        try (Tab tab = Tab.of(http)) {
            webp = Base64.getDecoder().decode((String) tab.page().evaluate("""
                    quality => { const canvas = Object.assign(document.createElement('canvas'), {width: 1600, height: 800});
                            Object.assign(canvas.getContext('2d'), {fillStyle: 'red'}).fillRect(0, 0, 1600, 800);
                            return canvas.toDataURL('image/webp', quality).split(',')[1]; }""", quality));
        }

        BufferedImage small = picture(thumbnail(webp));

        assertThat(small.getHeight()).isEqualTo(160);
        assertThat(new Color(small.getRGB(300, 150)).getRed()).isGreaterThan(200);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void aWebpsUncompressedTransparencyIsAsTheBrowserShowsIt(int filter) throws IOException {
        try (Tab tab = Tab.of(http)) {
            byte[] opaque = Base64.getDecoder().decode((String) tab.page().evaluate("""
        () => { const canvas = Object.assign(document.createElement('canvas'), {width: 8, height: 8});
                canvas.getContext('2d').fillRect(0, 0, 8, 8);
                return canvas.toDataURL('image/webp', 0.8).split(',')[1]; }"""));
            byte[] colours = Arrays.copyOfRange(opaque, new String(opaque, ISO_8859_1).indexOf("VP8 "), opaque.length);
            byte[] levels = new byte[64];
            new Random(filter).nextBytes(levels);
            HexFormat hex = HexFormat.of();
            byte[] chunks = Bytes.join(
                    "WEBPVP8X",
                    hex.parseHex("0a00000010000000070000070000"),
                    "ALPH",
                    hex.parseHex("41000000"),
                    new byte[] {(byte) (filter << 2)},
                    levels,
                    new byte[1],
                    colours);
            byte[] webp =
                    Bytes.join("RIFF", hex.parseHex(hex.toHexDigits(Integer.reverseBytes(chunks.length))), chunks);

            Object shown = tab.page().evaluate("""
        async data => { const pen = new OffscreenCanvas(8, 8).getContext('2d');
                pen.drawImage(await createImageBitmap(new Blob([Uint8Array.from(atob(data), c => c.charCodeAt(0))])), 0, 0);
                return [...pen.getImageData(0, 0, 8, 8).data].filter((_, i) => i % 4 == 3).join(', '); }""", Bytes.base64(webp));

            assertThat(Arrays.toString(
                            picture(thumbnail(webp)).getAlphaRaster().getSamples(0, 0, 8, 8, 0, (int[]) null)))
                    .isEqualTo("[" + shown + "]");
        }
    }

    @ParameterizedTest
    @CsvSource({"1,20,80", "2,300,80", "3,300,80", "4,20,80", "5,80,20", "6,80,20", "7,80,300", "8,80,300"})
    void aPhotoIsTurnedByItsOrientation(int orientation, int redX, int redY) throws IOException {
        byte[] jpeg = Pictures.halves("jpeg", 640, 320);
        byte[] exif = HexFormat.of()
                .parseHex("ffd8ffe100224578696600004d4d002a000000080001011200030000000100" + "0" + orientation
                        + "000000000000");

        BufferedImage small = picture(thumbnail(Bytes.join(exif, Arrays.copyOfRange(jpeg, 2, jpeg.length))));

        assertThat(small.getWidth()).isEqualTo(orientation < 5 ? 320 : 160);
        assertThat(new Color(small.getRGB(redX, redY)).getRed()).isGreaterThan(200);
    }

    @Test
    void whatCannotBeShrunkIsRefusedWithItsCause() throws IOException {
        byte[] png = Pictures.halves("png", 500, 500);
        byte[] huge = png.clone();
        ByteBuffer.wrap(huge).putInt(16, 50_000).putInt(20, 50_000);

        assertThat(thumbnail(huge).problem(422, "unreadable")).contains("50000 × 50000");
        assertThat(thumbnail(Arrays.copyOf(png, 60)).problem(422, "unreadable")).contains("damaged");
        assertThat(thumbnail("text".getBytes(UTF_8)).problem(422, "unreadable")).contains("text/plain");
    }

    @Test
    void aKnownThumbnailIsNotSentAgain() throws IOException {
        String address = http.store("a.png", Pictures.halves("png", 10, 10)) + "/thumbnail";

        http.get(address, "If-None-Match", http.get(address).header("ETag")).expect(304);
    }

    private static byte[] png(int width, int height, boolean grey, boolean alpha, int bits) throws IOException {
        ColorModel model = new ComponentColorModel(
                ColorSpace.getInstance(grey ? ColorSpace.CS_GRAY : ColorSpace.CS_sRGB),
                alpha,
                false,
                alpha ? Transparency.TRANSLUCENT : Transparency.OPAQUE,
                bits == 8 ? DataBuffer.TYPE_BYTE : DataBuffer.TYPE_USHORT);
        WritableRaster raster = model.createCompatibleWritableRaster(width, height);
        for (int band = 0; band < raster.getNumBands(); band++) {
            int[] samples = new int[width * height];
            Arrays.fill(samples, (band < model.getNumColorComponents() ? 100 : 255) * (bits == 8 ? 1 : 257));
            raster.setSamples(0, 0, width, height, band, samples);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        ImageIO.write(new BufferedImage(model, raster, false, null), "png", bytes);
        return bytes.toByteArray();
    }

    private int brightness(byte[] image) throws IOException {
        BufferedImage small = picture(thumbnail(image));
        return new Color(small.getRGB(small.getWidth() / 2, small.getHeight() / 2)).getGreen();
    }

    @ParameterizedTest
    @CsvSource({
        "700,700,true,true,8",
        "9,9,true,true,16",
        "700,700,true,false,8",
        "700,700,true,false,16",
        "700,700,false,true,16",
        "1000,1,false,false,8",
        "1,5000,false,true,8",
        "1,1,true,false,8"
    })
    void aThumbnailIsAsBrightAsItsPicture(int width, int height, boolean grey, boolean alpha, int bits)
            throws IOException {
        assertThat(brightness(png(width, height, grey, alpha, bits))).isBetween(98, 102);
    }

    @ParameterizedTest
    @CsvSource({"false,false", "false,true", "true,false", "true,true"})
    void aColourProfileIsHonoured(boolean grey, boolean alpha) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(packed)) {
            out.write(ICC_Profile.getInstance(grey ? ColorSpace.CS_GRAY : ColorSpace.CS_LINEAR_RGB)
                    .getData());
        }
        byte[] chunk = Bytes.join("iCCPlinear\0\0", packed.toByteArray());
        CRC32 crc = new CRC32();
        crc.update(chunk);
        byte[] plain = png(400, 400, grey, alpha, 8);
        int afterHeader = 33;
        ByteBuffer tagged = ByteBuffer.allocate(plain.length + chunk.length + 8)
                .put(plain, 0, afterHeader)
                .putInt(chunk.length - 4)
                .put(chunk)
                .putInt((int) crc.getValue())
                .put(plain, afterHeader, plain.length - afterHeader);

        // 100 of 255 in linear light is 168 in sRGB.
        assertThat(brightness(tagged.array())).isBetween(165, 171);
    }

    @Test
    void aWebpIsNotDecodedFromWhatLiesPastItsEnd() throws IOException {
        Path cut = Files.write(
                TestServer.newFolder().resolve("cut.webp"),
                Base64.getDecoder().decode("UklGRmIAAABXRUJQVlA4WAoAAAAYAAAAEAAAADEAQUxQSAIAAFJJRgAM/0ZiAAAAV9i7wQ=="));
        try (ImageSource in = new ImageSource(cut)) {
            ImageReader reader = ImageIO.getImageReadersByMIMEType("image/webp").next();
            reader.setInput(in);
            in.pad();
            assertThatThrownBy(() -> reader.read(0)).hasMessage("The image ends early");
        }
    }
}
