package dev.partwise.preview.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Http;
import dev.partwise.support.Jwt;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.awt.Color;
import java.awt.Graphics2D;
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
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.DeflaterOutputStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for both engines. */
@ParameterizedClass
@ValueSource(strings = {"java", "libvips"})
class ThumbnailTest {
    private final Http http;

    ThumbnailTest(String engine) {
        http = (engine.equals("java") ? TestServer.shared() : Pictures.serverWithTools()).http();
    }

    private Reply thumbnail(byte[] content) {
        return http.get(http.store("picture", content) + "/thumbnail");
    }

    @ParameterizedTest
    @ValueSource(strings = {"jpeg", "png", "gif"})
    void aPictureShrinksAndKeepsItsShape(String format) throws IOException {
        BufferedImage small = Pictures.read(thumbnail(Pictures.halves(format, 2000, 1000)));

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

        BufferedImage small = Pictures.read(thumbnail(webp));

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
                            Pictures.read(thumbnail(webp)).getAlphaRaster().getSamples(0, 0, 8, 8, 0, (int[]) null)))
                    .isEqualTo("[" + shown + "]");
        }
    }

    @ParameterizedTest
    @CsvSource({"1,20,80", "2,300,80", "3,300,80", "4,20,80", "5,80,20", "6,80,20", "7,80,300", "8,80,300"})
    void aPhotoIsTurnedByItsOrientation(int orientation, int redX, int redY) throws IOException {
        BufferedImage small =
                Pictures.read(thumbnail(Pictures.withExif(Pictures.halves("jpeg", 640, 320), orientation)));

        assertThat(small.getWidth()).isEqualTo(orientation < 5 ? 320 : 160);
        assertThat(new Color(small.getRGB(redX, redY)).getRed()).isGreaterThan(200);
    }

    @Test
    void whatCannotBeShrunkIsRefusedWithItsCause() throws IOException {
        byte[] png = Pictures.halves("png", 500, 500);
        byte[] huge = png.clone();
        ByteBuffer.wrap(huge).putInt(16, 50_000).putInt(20, 50_000).putInt(29, crc(Arrays.copyOfRange(huge, 12, 29)));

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
        BufferedImage small = Pictures.read(thumbnail(image));
        int centre = new Color(small.getRGB(small.getWidth() / 2, small.getHeight() / 2)).getGreen();
        assertThat(List.of(small.getRGB(0, 0), small.getRGB(small.getWidth() - 1, small.getHeight() - 1)))
                .allSatisfy(corner -> assertThat(new Color(corner).getBlue()).isBetween(centre - 3, centre + 3));
        return centre;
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
        byte[] tagged =
                withProfile(png(400, 400, grey, alpha, 8), grey ? ColorSpace.CS_GRAY : ColorSpace.CS_LINEAR_RGB);

        // 100 of 255 in linear light is 168 in sRGB.
        assertThat(brightness(tagged)).isBetween(165, 171);
    }

    @Test
    void aJpegsProfileIsHonoured() throws IOException {
        byte[] jpeg = Pictures.write(ImageIO.read(new ByteArrayInputStream(png(400, 400, false, false, 8))), "jpeg");
        byte[] profile = ICC_Profile.getInstance(ColorSpace.CS_LINEAR_RGB).getData();
        byte[] head = ByteBuffer.allocate(6)
                .putInt(0xffd8ffe2)
                .putShort((short) (profile.length + 16))
                .array();

        assertThat(brightness(Bytes.join(head, "ICC_PROFILE\0\1\1", profile, Arrays.copyOfRange(jpeg, 2, jpeg.length))))
                .isBetween(165, 171);
    }

    @Test
    void aProfileThatDoesNotFitThePictureIsIgnored() throws IOException {
        BufferedImage small =
                Pictures.read(thumbnail(withProfile(Pictures.halves("png", 400, 400), ColorSpace.CS_GRAY)));
        Color left = new Color(small.getRGB(20, 20));

        assertThat(left.getRed() - left.getGreen()).isGreaterThan(200);
        assertThat(brightness(withProfile(png(400, 400, true, false, 8), ColorSpace.CS_LINEAR_RGB)))
                .isBetween(98, 102);
    }

    private static int crc(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes);
        return (int) crc.getValue();
    }

    private static byte[] withProfile(byte[] png, int space) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(packed)) {
            out.write(ICC_Profile.getInstance(space).getData());
        }
        byte[] chunk = Bytes.join("iCCPlinear\0\0", packed.toByteArray());
        int afterHeader = 33;
        return ByteBuffer.allocate(png.length + chunk.length + 8)
                .put(png, 0, afterHeader)
                .putInt(chunk.length - 4)
                .put(chunk)
                .putInt(crc(chunk))
                .put(png, afterHeader, png.length - afterHeader)
                .array();
    }

    @ParameterizedTest
    @ValueSource(strings = {"jpeg", "png", "gif"})
    void everyFineLineOfAScanShowsAndAllAreAlike(String format) throws IOException {
        BufferedImage scan = new BufferedImage(1000, 7016, BufferedImage.TYPE_BYTE_GRAY);
        Graphics2D pen = scan.createGraphics();
        pen.fillRect(0, 0, 1000, 7016);
        pen.setColor(Color.BLACK);
        IntStream.rangeClosed(1, 32).forEach(line -> pen.fillRect(0, 211 * line, 1000, 3));

        BufferedImage small = Pictures.read(thumbnail(Pictures.write(scan, format)));

        // Three black rows among the 22 that make one leave 35 levels of ink, over two rows at most.
        assertThat(IntStream.rangeClosed(1, 32).map(line -> {
                    int y = 211 * line * 320 / 7016;
                    return IntStream.rangeClosed(y - 1, y + 1)
                            .map(row -> 255 - new Color(small.getRGB(20, row)).getGreen())
                            .sum();
                }))
                .allSatisfy(ink -> assertThat(ink).isBetween(25, 50));
    }

    @ParameterizedTest
    @ValueSource(strings = {"gif", "webp"})
    void anAnimationKeepsItsCanvasThoughItsFirstFrameIsSmaller(String format) throws IOException {
        byte[] animation = Pictures.halves("gif", 40, 20);
        if (format.equals("gif")) {
            int frame = 13 + (3 << ((animation[10] & 7) + 1));
            frame += animation[frame] == 0x21 ? 8 : 0;
            ByteBuffer.wrap(animation)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putInt(6, 100 << 16 | 200)
                    .putInt(frame + 1, 60 << 16 | 100);
        } else {
            byte[] still = Pictures.convert(animation, "a.webp[lossless,strip]");
            int at = new String(still, ISO_8859_1).indexOf("VP8L");
            int length = ByteBuffer.wrap(still).order(ByteOrder.LITTLE_ENDIAN).getInt(at + 4);
            HexFormat hex = HexFormat.of();
            animation = riff(
                    "RIFF",
                    "WEBP",
                    riff("VP8X", hex.parseHex("12000000c70000630000")),
                    riff("ANIM", new byte[6]),
                    riff(
                            "ANMF",
                            hex.parseHex("3200001e000027000013000064000000"),
                            Arrays.copyOfRange(still, at, at + 8 + length + length % 2)));
        }

        BufferedImage small = Pictures.read(thumbnail(animation));

        assertThat(List.of(small.getWidth(), small.getHeight())).containsExactly(200, 100);
        assertThat(new Color(small.getRGB(108, 70)).getRed()).isGreaterThan(200);
        assertThat(new Color(small.getRGB(132, 70)).getBlue()).isGreaterThan(200);
        assertThat(new Color(small.getRGB(9, 9), true).getAlpha()).isZero();
    }

    private static byte[] riff(String name, Object... content) {
        byte[] bytes = Bytes.join(content);
        return Bytes.join(
                name,
                ByteBuffer.allocate(4)
                        .putInt(Integer.reverseBytes(bytes.length))
                        .array(),
                bytes);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aJpegWithATrailerInPlaceOfItsEndIsShown(boolean progressive) throws IOException {
        byte[] jpeg = progressive ? Pictures.progressive(640, 320) : Pictures.halves("jpeg", 640, 320);
        byte[] noise = new byte[20_000];
        new Random(1).nextBytes(noise);

        for (byte[] trailer : List.of(noise, Pictures.halves("jpeg", 9, 9), "SEFT".getBytes(UTF_8))) {
            assertThat(thumbnail(Bytes.join(Arrays.copyOf(jpeg, jpeg.length - 2), trailer))
                            .expect(200)
                            .bytes())
                    .isEqualTo(thumbnail(jpeg).bytes());
        }
    }

    @ParameterizedTest
    @CsvSource({"1,0,0", "2,1,0", "3,1,1", "4,0,1", "5,0,0", "6,1,0", "7,1,1", "8,0,1"})
    void aCropIsOfTheUprightPicturesCentre(int orientation, int right, int bottom) throws IOException {
        BufferedImage stored = new BufferedImage(1200, 400, BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = stored.createGraphics();
        pen.fillRect(500, 0, 100, 200);
        String file = http.store("a.jpg", Pictures.withExif(Pictures.write(stored, "jpeg"), orientation));
        int width = orientation < 5 ? 20 : 40;

        BufferedImage small = Pictures.read(
                http.get(Jwt.newKey(http).address(file, "width", width, "height", 60 - width, "fit", "cover")));

        assertThat(small.getWidth()).isEqualTo(width);
        for (int x = 0; x < 2; x++) {
            for (int y = 0; y < 2; y++) {
                Color corner = new Color(small.getRGB(1 + x * (width - 3), 1 + y * (57 - width)));
                assertThat(corner.getGreen() > 128).isEqualTo(x == right && y == bottom);
            }
        }
    }

    @Test
    void transparencyIsKeptOrBecomesWhiteAndHiddenColoursDoNotShow() throws IOException {
        BufferedImage logo = new BufferedImage(1000, 1000, BufferedImage.TYPE_INT_ARGB);
        IntStream.range(0, 1_000_000)
                .forEach(i -> logo.setRGB(i % 1000, i / 1000, i % 1000 < 505 ? 0xffff0000 : 0xff00));
        String file = http.store("a.png", Pictures.write(logo, "png"));
        Jwt key = Jwt.newKey(http);

        Color edge = new Color(
                Pictures.read(http.get(key.address(file, "width", 100))).getRGB(50, 50), true);
        Color flat = new Color(
                Pictures.read(http.get(key.address(file, "format", "jpeg"))).getRGB(900, 50));

        assertThat(edge.getAlpha()).isBetween(100, 155);
        assertThat(edge.getGreen()).isZero();
        assertThat(flat).isEqualTo(Color.WHITE);
    }
}
