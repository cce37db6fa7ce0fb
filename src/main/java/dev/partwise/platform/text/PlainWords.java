package dev.partwise.platform.text;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewords an error's detail for a page, whose reader knows the labels of its inputs and not the API's names. */
public final class PlainWords {
    /** The header by which our own scripts ask for it. */
    public static final String HEADER = "Partwise-Page";

    private static final Map<String, String> LABELS = Map.ofEntries(
            Map.entry("allow_types", "Other file types"),
            Map.entry("allowed_origins", "Allowed websites"),
            Map.entry("current_password", "Current password"),
            Map.entry("due_at", "Due on"),
            Map.entry("expires_at", "Or on"),
            Map.entry("expires_in", "Expires after"),
            Map.entry("_expires", "Delete after"),
            Map.entry("keep_for", "Delete uploads after"),
            Map.entry("max_bytes", "Size limit"),
            Map.entry("max_downloads", "Download limit"),
            Map.entry("max_file_size", "Size limit per file"),
            Map.entry("max_files", "Maximum files"),
            Map.entry("max_per_hour", "Uploads per hour"),
            Map.entry("max_size", "Maximum size"),
            Map.entry("min_size", "Minimum size"));

    /** These are ordinary words too, and names only where a message begins with them in lower case. */
    private static final Map<String, String> LEADING = Map.ofEntries(
            Map.entry("description", "Description"),
            Map.entry("email", "Email"),
            Map.entry("fields", "Fixed fields"),
            Map.entry("folder", "Save in folder"),
            Map.entry("message", "Message"),
            Map.entry("name", "Name"),
            Map.entry("notify", "Notify by email"),
            Map.entry("password", "Password"),
            Map.entry("quota", "Storage limit"),
            Map.entry("reason", "Reason"),
            Map.entry("redirect", "Thank-you page"),
            Map.entry("remind", "Remind recipients"),
            Map.entry("title", "Title"));

    /** Quoted text is the user's own, and is matched only to be skipped. A bracket holds names, settings or media types. */
    private static final Pattern PART = Pattern.compile(
            "(?<quoted>\"[^\"]*+\"|“[^”]*+”(?<field> \\([^ ()]++\\))?)|(?<bracket> \\([a-z*]++[/_.][\\w./*+, -]++\\))|\\b(?<word>[a-z_]++)\\b");

    /** A sentence that is advice for a terminal. */
    private static final Pattern FOR_PROGRAMS =
            Pattern.compile("(?<=\\.) (?:Send all required|With tus|With curl|Choose one in the form, or send).*");

    private static final Pattern UNKNOWN_ID = Pattern.compile("^There is no ([a-z ]+) \"[a-z0-9]{26,32}\"");

    private PlainWords() {}

    public static String of(String given) {
        String detail =
                UNKNOWN_ID.matcher(FOR_PROGRAMS.matcher(given).replaceFirst("")).replaceFirst("There is no such $1");
        Matcher part = PART.matcher(detail);
        StringBuilder plain = new StringBuilder();
        while (part.find()) {
            String word = part.group("word");
            String label =
                    word == null ? null : LABELS.getOrDefault(word, part.start() == 0 ? LEADING.get(word) : null);
            String kept = part.group("bracket") != null
                    ? ""
                    : part.group("field") == null ? part.group() : detail.substring(part.start(), part.start("field"));
            part.appendReplacement(plain, Matcher.quoteReplacement(label == null ? kept : "“" + label + "”"));
        }
        return part.appendTail(plain).toString();
    }
}
