package dev.partwise.hook.mail;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.HtmlUtils;

/** A mail's text, written once for its plain part and its HTML part. Everything that is passed in stays text. */
final class MailBody {
    private final StringBuilder plain = new StringBuilder();
    private final StringBuilder html = new StringBuilder();

    MailBody paragraph(String text) {
        return add(oneLine(text), "<p>" + escape(oneLine(text)) + "</p>");
    }

    /** What a user wrote. It is set off, so that it cannot pass for the server's own words. */
    MailBody quote(@Nullable String text) {
        return text == null
                ? this
                : add(
                        indented(text.strip(), "  "),
                        "<blockquote dir=\"auto\" style=\"margin:16px 0;padding-left:12px;border-left:3px solid #c7c9d9\">"
                                + escape(text.strip()) + "</blockquote>");
    }

    /** Does nothing if there are no items. */
    MailBody list(String heading, List<String> items) {
        return items.isEmpty()
                ? this
                : add(
                        oneLine(heading)
                                + items.stream()
                                        .map(item -> "\n" + indented(item, "    "))
                                        .collect(Collectors.joining()),
                        "<p style=\"margin-bottom:4px\">" + escape(oneLine(heading)) + "</p><ul style=\"margin-top:0\">"
                                + items.stream()
                                        .map(item -> "<li>" + escape(item.replaceFirst("^- ", "")) + "</li>")
                                        .collect(Collectors.joining())
                                + "</ul>");
    }

    MailBody link(String label, String url) {
        return add(label + ":\n" + url, "<p><a href=\"" + escape(url) + "\">" + escape(label) + "</a></p>");
    }

    /** The one thing that the mail asks its reader to do. */
    MailBody button(String label, String url) {
        return add(
                label + ":\n" + url,
                "<p style=\"margin:24px 0\"><a href=\"" + escape(url)
                        + "\" style=\"padding:10px 18px;border-radius:8px;background:#524ed2;color:#fff;text-decoration:none\">"
                        + escape(label) + "</a></p>");
    }

    private MailBody add(String text, String markup) {
        plain.append(text).append("\n\n");
        html.append(markup).append('\n');
        return this;
    }

    int length() {
        return plain.length();
    }

    String plain(String site) {
        return plain + "-- \n" + oneLine(site) + "\n";
    }

    String html(String site) {
        return "<!DOCTYPE html>\n<html lang=\"en\"><body style=\"max-width:600px;font:16px/1.5 system-ui,sans-serif;overflow-wrap:anywhere\">\n"
                + html + "<p style=\"color:#666;font-size:13px\">" + escape(site) + "</p>\n</body></html>\n";
    }

    static String oneLine(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ");
    }

    private static String indented(String text, String furtherLines) {
        return "  " + printable(text).replace("\n", "\n" + furtherLines);
    }

    private static String escape(String text) {
        return HtmlUtils.htmlEscape(printable(text), UTF_8.name()).replace("\n", "<br>");
    }

    private static String printable(String text) {
        return text.replaceAll("\\R", "\n").replaceAll("[\\p{Cc}&&[^\\n\\t]]", "");
    }
}
