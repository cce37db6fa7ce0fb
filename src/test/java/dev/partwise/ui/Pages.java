package dev.partwise.ui;

import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import org.springframework.web.util.HtmlUtils;

/** Reads pages and posts their forms without a browser. */
final class Pages {
    private Pages() {}

    static String html(Http http, String target) {
        return http.get(target, "Accept", "text/html").expect(200).text();
    }

    /** What a person reads on the page, on one line. */
    static String text(Http http, String target) {
        return text(html(http, target));
    }

    static String text(String html) {
        return HtmlUtils.htmlUnescape(
                        html.replaceAll("</?(bdi|a|strong)\\b[^>]*>", "").replaceAll("<[^>]*>", " "))
                .replaceAll("\\s+", " ");
    }

    /** The fields are given as name, value, name, value. */
    static Reply post(Http http, String target, String... fields) {
        Form form = new Form();
        for (int i = 0; i < fields.length; i += 2) {
            form.field(fields[i], fields[i + 1]);
        }
        return http.post(target, form, "Accept", "text/html");
    }
}
