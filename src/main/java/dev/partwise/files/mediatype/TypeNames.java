package dev.partwise.files.mediatype;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.springframework.util.StringUtils;

/** Readable names for media types. */
public final class TypeNames {
    /** Names by a pattern for the type. The first match wins. */
    private static final List<Map.Entry<String, String>> NAMES = List.of(
            Map.entry("application/pdf", "PDF document"),
            Map.entry("application/(msword|vnd.ms-word.*|.*wordprocessingml.*)", "Word document"),
            Map.entry("application/(vnd.ms-excel.*|.*spreadsheetml.*)", "Excel spreadsheet"),
            Map.entry("application/(vnd.ms-powerpoint.*|.*presentationml.*)", "PowerPoint presentation"),
            Map.entry("application/.*opendocument.text.*", "OpenDocument text"),
            Map.entry("application/.*opendocument.spreadsheet.*", "OpenDocument spreadsheet"),
            Map.entry("application/.*opendocument.presentation.*", "OpenDocument presentation"),
            Map.entry("application/vnd.apple.pages.*", "Pages document"),
            Map.entry("application/vnd.apple.numbers.*", "Numbers spreadsheet"),
            Map.entry("application/vnd.apple.keynote.*", "Keynote presentation"),
            Map.entry("application/rtf", "Rich text document"),
            Map.entry("application/epub.zip", "E-book"),
            Map.entry("application/zip", "ZIP archive"),
            Map.entry("application/(gzip|zstd|x-(g?tar|7z-compressed|rar-compressed|bzip2?|xz))", "Archive"),
            Map.entry("message/rfc822|application/vnd.ms-outlook", "Email"),
            Map.entry("text/csv|text/tab-separated-values", "CSV table"),
            Map.entry("text/html|application/xhtml.xml", "Web page"),
            Map.entry("text/calendar", "Calendar file"),
            Map.entry("text/x-vcard", "Contact card"),
            Map.entry("text/(plain|\\*)", "Text file"),
            Map.entry("image/jpeg", "JPEG image"),
            Map.entry("image/webp", "WebP image"),
            Map.entry("image/vnd.adobe.photoshop", "Photoshop image"),
            Map.entry("image/x-(raw-.*|canon-.*)", "Raw photo"),
            Map.entry("application/(mp4|x-matroska)", "Video"),
            Map.entry("audio/mpeg", "MP3 audio file"),
            Map.entry("application/octet-stream|\\*/\\*", "File"));

    private static final Map<String, String> FAMILIES =
            Map.of("image", "image", "video", "video", "audio", "audio file");

    private TypeNames() {}

    /** Such as "Word document" or "PNG image". */
    public static String of(String type) {
        for (Map.Entry<String, String> name : NAMES) {
            if (type.matches(name.getKey())) {
                return name.getValue();
            }
        }
        String family = type.replaceFirst("/.*", "");
        String dotted = ContentTypes.extension(type);
        String extension = dotted.isEmpty() ? "" : dotted.substring(1).toUpperCase(Locale.ROOT) + " ";
        return StringUtils.capitalize(extension
                + FAMILIES.getOrDefault(family, family.equals("text") && extension.isEmpty() ? "text file" : "file"));
    }

    /** For describing a restriction, where an unnamed type must not read as "Files". */
    static String plural(String pattern) {
        String name = of(pattern);
        return name.equals("File") && !pattern.equals("*/*") ? pattern : name + "s";
    }
}
