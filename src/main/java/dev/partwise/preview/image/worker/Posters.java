package dev.partwise.preview.image.worker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.partwise.preview.image.engine.Pixmap;
import dev.partwise.preview.image.job.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Has ffmpeg take a frame from a video. It runs as this process's child, and so has its limits. */
final class Posters {
    /** None of these containers can name another file or a URL. */
    private static final String FORMATS = "mov,matroska,avi,mpegts,mpeg,ogg,asf,flv,dv";

    private static final String CODECS =
            "h264,hevc,vp8,vp9,av1,libdav1d,libaom-av1,mpeg4,mpeg2video,mpeg1video,mjpeg,prores,rawvideo,dnxhd,ffv1,"
                    + "theora,h263,flv,dvvideo,wmv1,wmv2,wmv3,vc1,msmpeg4,msmpeg4v2";

    private static final Pattern HEADER = Pattern.compile("P6\n(\\d{1,5}) (\\d{1,5})\n255\n");

    private final String ffmpeg;

    Posters(String ffmpeg) {
        this.ffmpeg = ffmpeg;
    }

    /**
     * The frame after one second, since many videos fade in, or else the first.
     *
     * @param proxy the URL of an HTTP proxy that answers every request with the video
     */
    Pixmap frame(String proxy) throws IOException {
        for (String second : List.of("1", "0")) {
            byte[] output = run(proxy, second);
            Matcher header = HEADER.matcher(new String(output, 0, Math.min(output.length, 20), ISO_8859_1));
            if (header.lookingAt()) {
                int width = Integer.parseInt(header.group(1));
                int height = Integer.parseInt(header.group(2));
                if (output.length - header.end() == 3L * width * height) {
                    return new Pixmap(width, height, 3, Arrays.copyOfRange(output, header.end(), output.length));
                }
            }
        }
        throw new Refusal("the video is damaged, has no picture, or is in a format that is not decoded");
    }

    private byte[] run(String proxy, String second) throws IOException {
        List<String> command = new ArrayList<>(List.of(ffmpeg));
        command.addAll(List.of(("-nostdin -v quiet -filter_threads 1 -threads 2 -max_pixels 36000000"
                        + " -protocol_whitelist http,tcp -format_whitelist " + FORMATS + " -codec_whitelist " + CODECS
                        + (second.equals("0") ? "" : " -ss " + second)
                        + " -i http://127.0.0.1/video -map 0:V:0 -frames:v 1 -vf scale=iw*sar:ih"
                        + " -pix_fmt rgb24 -threads 1 -c:v ppm -f image2pipe pipe:1")
                .split(" ", -1)));
        ProcessBuilder builder = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD);
        // It has a password, and other users of the machine can read a command line.
        builder.environment().put("http_proxy", proxy);
        builder.environment().remove("LD_PRELOAD");
        Process process = builder.start();
        try (InputStream frame = process.getInputStream()) {
            return frame.readAllBytes();
        } finally {
            process.destroyForcibly();
        }
    }
}
