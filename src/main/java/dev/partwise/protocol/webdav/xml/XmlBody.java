package dev.partwise.protocol.webdav.xml;

import static javax.xml.XMLConstants.XMLNS_ATTRIBUTE_NS_URI;
import static javax.xml.XMLConstants.XML_NS_URI;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Sizes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Attr;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Parses a request's XML with limits on size and depth. A DOCTYPE, and so any entity declaration, is rejected. */
public final class XmlBody {
    static final String DAV = "DAV:";

    /** Each requested property is repeated for every file of a listing. */
    private static final int MAX_PROPERTIES = 256;

    private static final int MAX_SIZE = 64 * 1024;
    private static final int MAX_DEPTH = 50;

    /** The memory that one byte of dense markup takes as a DOM tree. */
    private static final int DOM_BYTES_PER_BYTE = 40;

    private XmlBody() {}

    /** The whole body, which may be empty. */
    public static byte[] read(InputStream body) throws IOException {
        byte[] bytes = body.readNBytes(MAX_SIZE + 1);
        if (bytes.length > MAX_SIZE) {
            throw ErrorCode.TOO_LARGE.problem(
                    "The XML body is larger than the limit of " + Sizes.format(MAX_SIZE) + ".");
        }
        Memory.current().reserve((long) bytes.length * DOM_BYTES_PER_BYTE);
        return bytes;
    }

    /** Returns the root element, which must have that name in the namespace DAV:. */
    static Element parse(byte[] body, String name) {
        Document document;
        try {
            document = parser().parse(new ByteArrayInputStream(body));
        } catch (SAXException | IOException e) {
            throw ErrorCode.MALFORMED_BODY.problem("The body is not well-formed XML without a DOCTYPE: "
                    + Problem.quote(String.valueOf(e.getMessage()), 200));
        }
        // XML 1.1 allows characters that a response could not contain.
        if (!document.getXmlVersion().equals("1.0")) {
            throw ErrorCode.MALFORMED_BODY.problem("The body must be XML 1.0.");
        }
        if (!is(document.getDocumentElement(), name)) {
            throw ErrorCode.MALFORMED_BODY.problem("The body must be a " + name + " element in the namespace DAV:.");
        }
        return document.getDocumentElement();
    }

    private static DocumentBuilder parser() {
        DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
        try {
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setAttribute("jdk.xml.maxElementDepth", MAX_DEPTH);
            factory.setCoalescing(true);
            factory.setIgnoringComments(true);
            DocumentBuilder parser = factory.newDocumentBuilder();
            // Without a handler, the parser prints each error to the console.
            parser.setErrorHandler(new DefaultHandler());
            return parser;
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException(e);
        }
    }

    static boolean is(Element element, String name) {
        return DAV.equals(element.getNamespaceURI()) && name.equals(element.getLocalName());
    }

    static List<Element> children(Element parent) {
        List<Element> children = new ArrayList<>();
        for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
            if (node instanceof Element element) {
                children.add(element);
            }
        }
        return children;
    }

    /** Returns the first child with that name in DAV:. Unknown elements are ignored, as the standard requires. */
    static Optional<Element> child(Element parent, String name) {
        return children(parent).stream().filter(element -> is(element, name)).findFirst();
    }

    static QName name(Element element) {
        // The parser lets a name begin with a colon.
        if (element.getTagName().startsWith(":")) {
            throw ErrorCode.MALFORMED_BODY.problem(
                    Problem.quote(element.getTagName()) + " is not a valid property name.");
        }
        return new QName(element.getNamespaceURI(), element.getLocalName());
    }

    static void checkCount(int properties) {
        if (properties > MAX_PROPERTIES) {
            throw ErrorCode.TOO_LARGE.problem("A request can name up to " + MAX_PROPERTIES + " properties.");
        }
    }

    /** Serializes the element with the namespaces and language that it inherits, so that it fits any document. */
    static String standalone(Element element) {
        for (Node above = element.getParentNode(); above instanceof Element; above = above.getParentNode()) {
            NamedNodeMap attributes = above.getAttributes();
            for (int i = 0; i < attributes.getLength(); i++) {
                Attr attribute = (Attr) attributes.item(i);
                String namespace = attribute.getNamespaceURI();
                boolean inherited = XMLNS_ATTRIBUTE_NS_URI.equals(namespace)
                        || (XML_NS_URI.equals(namespace)
                                && attribute.getLocalName().equals("lang"));
                if (inherited && !element.hasAttribute(attribute.getName())) {
                    element.setAttributeNode((Attr) attribute.cloneNode(true));
                }
            }
        }
        StringBuilder text = new StringBuilder();
        XmlFragments.copy(element, text);
        return text.toString();
    }
}
