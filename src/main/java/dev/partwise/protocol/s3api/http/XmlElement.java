package dev.partwise.protocol.s3api.http;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.text.Charsets;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** An element of a request's XML. Namespaces are ignored, since clients differ in them. */
public record XmlElement(String name, String text, List<XmlElement> children) {
    /** Enough for 10,000 parts with their checksums, or 1,000 long keys. */
    public static final int MAX_SIZE = 4 << 20;

    private static final int MAX_DEPTH = 6;
    private static final int BYTES_PER_ELEMENT = 160;

    /** Refuses a DOCTYPE, and so any entity. */
    public static XmlElement parse(byte[] body, String root) {
        String document = Charsets.tryDecode(body, "utf-8");
        if (document == null) {
            throw S3Error.MalformedXML.because("The body is not UTF-8.");
        }
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        try {
            XMLStreamReader xml =
                    factory.createXMLStreamReader(new StringReader(StringUtils.removeStart(document, '\uFEFF')));
            xml.nextTag();
            XmlElement element = read(xml, 1);
            while (xml.hasNext()) {
                xml.next();
            }
            if (!element.name().equals(root)) {
                throw S3Error.MalformedXML.because("The body must be a " + root + " element.");
            }
            return element;
        } catch (XMLStreamException e) {
            throw S3Error.MalformedXML.because("The body is not well-formed XML without a DOCTYPE: "
                    + Problem.quote(String.valueOf(e.getMessage()), 200));
        }
    }

    private static XmlElement read(XMLStreamReader xml, int depth) throws XMLStreamException {
        if (depth > MAX_DEPTH) {
            throw S3Error.MalformedXML.because("The XML is nested more than " + MAX_DEPTH + " deep.");
        }
        Memory.current().reserve(BYTES_PER_ELEMENT);
        String name = xml.getLocalName();
        StringBuilder text = new StringBuilder();
        List<XmlElement> children = new ArrayList<>();
        for (xml.next(); !xml.isEndElement(); xml.next()) {
            if (xml.isStartElement()) {
                children.add(read(xml, depth + 1));
            } else if (xml.isCharacters()) {
                text.append(xml.getText());
            }
        }
        return new XmlElement(name, text.toString(), children);
    }

    public List<XmlElement> all(String child) {
        return children.stream().filter(element -> element.name().equals(child)).toList();
    }

    /** The text of the first child with that name. */
    public @Nullable String text(String child) {
        return all(child).stream().findFirst().map(XmlElement::text).orElse(null);
    }

    public String required(String child) {
        return Optional.ofNullable(text(child))
                .orElseThrow(() -> S3Error.MalformedXML.because("Each " + name + " needs a " + child + "."));
    }
}
