package dev.partwise.protocol.webdav.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/**
 * Builds the XML of responses. The prefix D means DAV:, and there is no default namespace. No whitespace is put between
 * elements, since Windows does not accept it.
 */
public final class XmlFragments {
    public static final String TYPE = "application/xml;charset=UTF-8";

    private XmlFragments() {}

    public static QName dav(String name) {
        return new QName(XmlBody.DAV, name);
    }

    /** An element in DAV: around markup. */
    public static String element(String name, String markup) {
        return markup.isEmpty() ? "<D:" + name + "/>" : "<D:" + name + ">" + markup + "</D:" + name + ">";
    }

    /** An element in DAV: around text. */
    public static String text(String name, Object text) {
        return element(name, escape(text.toString()));
    }

    public static String empty(QName name) {
        return switch (name.getNamespaceURI()) {
            case XmlBody.DAV -> element(name.getLocalPart(), "");
            case "" -> "<" + name.getLocalPart() + "/>";
            case XMLConstants.XML_NS_URI -> "<xml:" + name.getLocalPart() + "/>";
            default -> "<N:" + name.getLocalPart() + " xmlns:N=\"" + escape(name.getNamespaceURI()) + "\"/>";
        };
    }

    /** Sends a complete document. */
    public static void send(HttpServletResponse response, int status, String root, String markup) throws IOException {
        response.setStatus(status);
        response.setContentType(TYPE);
        response.getOutputStream().write((start(root) + markup + end(root)).getBytes(UTF_8));
    }

    static String start(String root) {
        return "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<D:" + root + " xmlns:D=\"DAV:\">";
    }

    static String end(String root) {
        return "</D:" + root + ">\n";
    }

    /** Serializes elements, attributes and text with their prefixes, which a property must keep (RFC 4918, 4.3). */
    static void copy(Element element, StringBuilder out) {
        out.append('<').append(element.getTagName());
        NamedNodeMap attributes = element.getAttributes();
        for (int i = 0; i < attributes.getLength(); i++) {
            Node attribute = attributes.item(i);
            out.append(' ')
                    .append(attribute.getNodeName())
                    .append("=\"")
                    .append(escape(attribute.getNodeValue()))
                    .append('"');
        }
        out.append('>');
        for (Node node = element.getFirstChild(); node != null; node = node.getNextSibling()) {
            if (node instanceof Element child) {
                copy(child, out);
            } else if (node instanceof Text text) {
                out.append(escape(text.getData()));
            }
        }
        out.append("</").append(element.getTagName()).append('>');
    }

    /** Escapes text for content or attributes. Characters that XML cannot contain become U+FFFD. */
    private static String escape(String text) {
        StringBuilder out = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            switch (c) {
                case '&' -> out.append("&amp;");
                case '<' -> out.append("&lt;");
                case '>' -> out.append("&gt;");
                case '"' -> out.append("&quot;");
                case '\t', '\n', '\r' -> out.append("&#").append(c).append(';');
                case 0xFFFE, 0xFFFF -> out.appendCodePoint(0xFFFD);
                default -> out.appendCodePoint(c < ' ' || Character.getType(c) == Character.SURROGATE ? 0xFFFD : c);
            }
        });
        return out.toString();
    }
}
