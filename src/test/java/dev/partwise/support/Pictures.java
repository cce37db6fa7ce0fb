package dev.partwise.support;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;

public final class Pictures {
    public static final String PLACE = "WHERE THE PHOTO WAS MADE";

    private static TestServer withTools;

    private Pictures() {}

    /** A shared server with libvips, ffmpeg and encryption. All others have only Java, and make no thumbnails ahead. */
    public static synchronized TestServer serverWithTools() {
        if (withTools == null) {
            withTools = TestServer.start(
                    "partwise.pictures.vips=" + Commands.require("vips"),
                    "partwise.pictures.ffmpeg=" + Commands.require("ffmpeg"),
                    Keys.setting(Keys.fresh()));
        }
        return withTools;
    }

    public static BufferedImage read(Reply reply) throws IOException {
        return ImageIO.read(new ByteArrayInputStream(reply.expect(200).bytes()));
    }

    public static byte[] write(BufferedImage image, String format) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        ImageIO.write(image, format, bytes);
        return bytes.toByteArray();
    }

    /** The same JPEG with an EXIF orientation, and a latitude that is the text of {@link #PLACE}. */
    public static byte[] withExif(byte[] jpeg, int orientation) {
        String directories = "0002" + "01120003000000010" + "00" + orientation + "0000" + "882500040000000100000026"
                + "00000000" + "0001" + "000200050000000300000038" + "00000000";
        return Bytes.join(
                HexFormat.of().parseHex("ffd8ffe100584578696600004d4d002a00000008" + directories),
                PLACE,
                Arrays.copyOfRange(jpeg, 2, jpeg.length));
    }

    /** Converts a file with libvips. The target's name chooses the format, and may end in options. */
    public static byte[] convert(byte[] picture, String target) throws IOException {
        Path folder = TestServer.newFolder();
        Files.write(folder.resolve("in"), picture);
        Commands.run(folder, Commands.require("vips"), "copy", "in", target).ok();
        return Files.readAllBytes(folder.resolve(target.replaceFirst("\\[.*", "")));
    }

    /** Red on the left and blue on the right. */
    public static byte[] halves(String format, int width, int height) throws IOException {
        BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = image.createGraphics();
        pen.setColor(Color.BLUE);
        pen.fillRect(0, 0, width, height);
        pen.setColor(Color.RED);
        pen.fillRect(0, 0, width / 2, height);
        return write(image, format);
    }

    public static byte[] progressive(int width, int height) throws IOException {
        ImageWriter writer = ImageIO.getImageWritersByFormatName("jpeg").next();
        ImageWriteParam how = writer.getDefaultWriteParam();
        how.setProgressiveMode(ImageWriteParam.MODE_DEFAULT);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ImageOutputStream out = ImageIO.createImageOutputStream(bytes)) {
            writer.setOutput(out);
            writer.write(
                    null,
                    new IIOImage(new BufferedImage(width, height, BufferedImage.TYPE_3BYTE_BGR), null, null),
                    how);
        }
        return bytes.toByteArray();
    }
}
