package dev.partwise.files.mediatype;

import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.FilePaths;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.apache.tika.detect.Detector;
import org.apache.tika.detect.TextDetector;
import org.apache.tika.metadata.Metadata;
import org.apache.tika.metadata.TikaCoreProperties;
import org.apache.tika.mime.MediaType;
import org.apache.tika.mime.MimeType;
import org.apache.tika.mime.MimeTypeException;
import org.apache.tika.mime.MimeTypes;
import org.jspecify.annotations.Nullable;

/** Detects a file's type from its first bytes, then lets its name refine that. A name never overrules the bytes. */
public final class ContentTypes {
    /** How many of a file's first bytes are looked at. */
    public static final int HEAD = 8 * 1024;

    private static final MimeTypes TYPES = MimeTypes.getDefaultMimeTypes();

    private static final Signatures SIGNATURES = new Signatures();
    private static final Detector TEXT = new TextDetector(HEAD);

    private static final Set<MediaType> UNDECIDED =
            Set.of(MediaType.APPLICATION_XML, MediaType.TEXT_HTML, MediaType.OCTET_STREAM);

    private static final int TEXT_CONTROLS = 1 << '\t' | 1 << '\n' | 1 << '\f' | 1 << '\r' | 1 << 0x1b;

    private ContentTypes() {}

    /** The type of a file that starts with these bytes. */
    public static String of(byte[] head, String path) throws IOException {
        return refine(ofContent(head, head.length), path);
    }

    /** Returns null for an empty file, whose content suggests no type. */
    public static @Nullable MediaType ofContent(byte[] head, int length) throws IOException {
        if (length == 0) {
            return null;
        }
        boolean binary = hasBinaryBytes(head, length);
        MediaType camera = binary ? CameraFormats.of(head, length) : null;
        if (camera != null) {
            return camera;
        }
        MediaType type = bySignature(Arrays.copyOf(head, length)).getBaseType();
        // Tika recognizes only ASCII and UTF-8 as text.
        return type.equals(MediaType.OCTET_STREAM) && !binary ? MediaType.TEXT_PLAIN : type;
    }

    private static boolean hasBinaryBytes(byte[] head, int length) {
        for (int i = 0; i < length; i++) {
            if (Charsets.isBinaryByte(head[i])) {
                return true;
            }
        }
        return false;
    }

    /** Tika never sees text if 2% of the bytes are control characters other than whitespace and escape. */
    private static boolean hasManyControls(byte[] head) {
        int controls = 0;
        for (int i = 0; i < head.length && 50 * controls < head.length; i++) {
            controls += (head[i] & 0xe0) == 0 ? ~TEXT_CONTROLS >>> head[i] & 1 : 0;
        }
        return 50 * controls >= head.length;
    }

    /** Gives Tika's result, but calls Tika only if signatures tie or if it checks more than signatures. */
    static MediaType bySignature(byte[] head) throws IOException {
        Set<MediaType> found = SIGNATURES.find(head);
        if (found.size() == 1 && Collections.disjoint(found, UNDECIDED)) {
            return found.iterator().next();
        }
        if (found.isEmpty() && hasManyControls(head)) {
            return MediaType.OCTET_STREAM;
        }
        return (found.isEmpty() ? TEXT : TYPES).detect(new ByteArrayInputStream(head), new Metadata());
    }

    public static String refine(@Nullable MediaType content, String path) {
        if (CameraFormats.isVoiceMemo(content, path)) {
            return "audio/mp4";
        }
        Metadata metadata = new Metadata();
        // Tika reads the name as a URL.
        metadata.set(
                TikaCoreProperties.RESOURCE_NAME_KEY,
                StringUtils.replaceChars(FilePaths.lastSegment(path), "#?%:", "____"));
        try {
            MediaType named = TYPES.detect(null, metadata).getBaseType();
            boolean fits = content == null
                    || (content.equals(MediaType.OCTET_STREAM)
                            ? !TYPES.forName(named.toString()).hasMagic()
                            : TYPES.getMediaTypeRegistry().isSpecializationOf(named, content));
            return String.valueOf(fits ? named : content);
        } catch (IOException | MimeTypeException e) {
            throw new IllegalStateException("Tika rejected a type that it detected", e);
        }
    }

    /** The name under which detection reports a type. */
    public static String canonical(String type) {
        // image/jpg is a common mistake, which Tika does not know.
        MediaType parsed = MediaType.parse(type.equals("image/jpg") ? "image/jpeg" : type);
        return parsed == null
                ? type
                : TYPES.getMediaTypeRegistry().normalize(parsed).toString();
    }

    /** A type's usual extension with its dot, or "" if it has none. */
    public static String extension(String type) {
        return extensions(type).stream().findFirst().orElse("");
    }

    /** A type's extensions, each with its dot. Empty for an unknown type. */
    static List<String> extensions(String type) {
        try {
            MimeType known = TYPES.getRegisteredMimeType(type);
            return known == null ? List.of() : known.getExtensions();
        } catch (MimeTypeException malformed) {
            return List.of();
        }
    }
}
