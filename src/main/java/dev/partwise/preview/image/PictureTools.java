package dev.partwise.preview.image;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.picture.PictureHeader;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.settings.StartupException;
import dev.partwise.preview.image.job.Job;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Finds libvips and ffmpeg, and knows which files have a picture with what was found. */
@Component
final class PictureTools {
    private static final Logger log = LoggerFactory.getLogger(PictureTools.class);
    private static final Pattern VIDEO = Pattern.compile("video/.*|application/(mp4|x-matroska)");
    private static final String LIBRARY =
            System.getProperty("os.name").startsWith("Mac") ? "libvips.42.dylib" : "libvips.so.42";

    private final @Nullable Path vips;
    private final @Nullable Path ffmpeg;

    PictureTools(Settings settings) {
        vips = find("vips", settings.pictures().vips());
        ffmpeg = find("ffmpeg", settings.pictures().ffmpeg());
        log.info(
                "Pictures: {}; {}",
                vips == null
                        ? "libvips is missing or turned off, so HEIC, AVIF and TIFF are not read, and WebP and AVIF are not written"
                        : "libvips was found at " + vips,
                ffmpeg == null
                        ? "ffmpeg is missing or turned off, so videos have no poster"
                        : "ffmpeg was found at " + ffmpeg);
    }

    /** A bare name is looked for on the PATH, and may be missing. A path must exist. */
    private static @Nullable Path find(String setting, String program) {
        if (program.isEmpty()) {
            return null;
        }
        if (Path.of(program).getParent() == null) {
            return Stream.of(requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator))
                    .flatMap(folder -> Stream.of(new File(folder, program), new File(folder, program + ".exe")))
                    .filter(file -> file.isFile() && file.canExecute())
                    .map(File::toPath)
                    .findFirst()
                    .orElse(null);
        }
        if (!Files.isRegularFile(Path.of(program)) || !Files.isExecutable(Path.of(program))) {
            throw new StartupException(
                    "partwise.pictures." + setting + " is " + program + ", which is not a program.",
                    "Give the path of the program " + setting + ", or an empty value to do without it.");
        }
        return Path.of(program).toAbsolutePath();
    }

    boolean hasLibvips() {
        return vips != null;
    }

    /** The worker's arguments. The library is beside the program's folder, or else where the system looks. */
    List<String> arguments() throws IOException {
        Path beside = vips == null ? null : vips.toRealPath().resolveSibling("../lib/" + LIBRARY);
        return List.of(
                beside == null ? "" : Files.exists(beside) ? beside.toString() : LIBRARY, Objects.toString(ffmpeg, ""));
    }

    static boolean isVideo(String type) {
        return VIDEO.matcher(type).matches();
    }

    /** Why files of this type have no picture, or null if they have. */
    @Nullable
    String obstacle(String type) {
        if (isVideo(type)) {
            return ffmpeg == null ? "a video needs ffmpeg, which is not installed" : null;
        }
        if (Job.JAVA_TYPES.contains(type) || type.equals(Job.PDF)) {
            return null;
        }
        if (PictureHeader.TYPES.contains(type)) {
            return vips == null ? type + " needs libvips, which is not installed" : null;
        }
        return "it is " + type + ", not JPEG, PNG, GIF, WebP, HEIC, AVIF or TIFF, nor a PDF or a video";
    }
}
