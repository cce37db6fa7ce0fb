package dev.partwise.protocol.s3api.http;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.regex.Pattern;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.apache.commons.io.output.StringBuilderWriter;
import org.jspecify.annotations.Nullable;

/** Builds the XML document of a response. */
public final class XmlReply {
    /** It has to be the first bytes of a response, also of one that is kept alive with spaces. */
    static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

    public static final String TYPE = "application/xml";

    private static final String NAMESPACE = "http://s3.amazonaws.com/doc/2006-03-01/";
    private static final XMLOutputFactory FACTORY = XMLOutputFactory.newDefaultFactory();
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'").withZone(ZoneOffset.UTC);

    /** XML cannot hold these. No key has one, but a client's prefix or marker may. */
    private static final Pattern UNWRITABLE = Pattern.compile("[\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F\\uFFFE\\uFFFF]");

    private final StringBuilderWriter text = new StringBuilderWriter();
    private final XMLStreamWriter xml;

    private interface Step {
        void write() throws XMLStreamException;
    }

    private XmlReply() {
        try {
            xml = FACTORY.createXMLStreamWriter(text);
        } catch (XMLStreamException e) {
            throw new IllegalStateException(e);
        }
    }

    public static XmlReply of(String root) {
        return new XmlReply().open(root).attribute("xmlns", NAMESPACE);
    }

    /** Without the namespace, as S3 sends errors and the response to a form. */
    public static XmlReply plain(String root) {
        return new XmlReply().open(root);
    }

    private XmlReply write(Step step) {
        try {
            step.write();
            return this;
        } catch (XMLStreamException e) {
            throw new IllegalStateException(e);
        }
    }

    public XmlReply open(String name) {
        return write(() -> xml.writeStartElement(name));
    }

    public XmlReply attribute(String name, String value) {
        return write(() -> xml.writeAttribute(name, value));
    }

    public XmlReply end() {
        return write(xml::writeEndElement);
    }

    public XmlReply text(Object value) {
        return write(() -> xml.writeCharacters(
                value instanceof Instant time
                        ? TIME.format(time)
                        : UNWRITABLE.matcher(value.toString()).replaceAll("\uFFFD")));
    }

    /** Adds an element with a text, unless that is null. */
    public XmlReply add(String name, @Nullable Object value) {
        return value == null ? this : open(name).text(value).end();
    }

    /** Everything in a space has the space as its owner. */
    public XmlReply owner(String element, String space) {
        return open(element).add("ID", space).add("DisplayName", space).end();
    }

    /** Ends all open elements, and returns the document without its declaration. */
    String finish() {
        write(xml::writeEndDocument).write(xml::flush);
        return text.toString();
    }

    public String document() {
        return DECLARATION + finish();
    }
}
