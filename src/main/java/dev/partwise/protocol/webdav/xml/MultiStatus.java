package dev.partwise.protocol.webdav.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.error.Problem;
import jakarta.servlet.http.HttpServletResponse;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.SortedMap;
import java.util.TreeMap;

/** A streamed 207 response. Without a call to {@link #end}, the document is left incomplete. */
public final class MultiStatus {
    private static final String ROOT = "multistatus";

    private final Writer out;

    public MultiStatus(HttpServletResponse response) throws IOException {
        response.setStatus(207);
        response.setContentType(XmlFragments.TYPE);
        this.out = new BufferedWriter(new OutputStreamWriter(response.getOutputStream(), UTF_8));
        out.write(XmlFragments.start(ROOT));
    }

    /** One resource's properties as markup, by their status. */
    public static final class Properties {
        private final SortedMap<Integer, StringBuilder> byStatus = new TreeMap<>();

        public void add(int status, String markup) {
            byStatus.computeIfAbsent(status, first -> new StringBuilder()).append(markup);
        }

        /** The lowest status comes first, since some clients read only the first. */
        public String markup(String description) {
            StringBuilder all = new StringBuilder();
            if (byStatus.isEmpty()) {
                add(200, "");
            }
            byStatus.forEach((status, properties) -> all.append(XmlFragments.element(
                    "propstat",
                    XmlFragments.element("prop", properties.toString())
                            + XmlFragments.text("status", "HTTP/1.1 " + status + " " + Problem.title(status)))));
            return all + (description.isEmpty() ? "" : XmlFragments.text("responsedescription", description));
        }
    }

    public void add(String href, Properties properties) throws IOException {
        add(href, properties, "");
    }

    public void add(String href, Properties properties, String description) throws IOException {
        out.write(XmlFragments.element("response", XmlFragments.text("href", href) + properties.markup(description)));
    }

    public void end() throws IOException {
        out.write(XmlFragments.end(ROOT));
        out.flush();
    }
}
