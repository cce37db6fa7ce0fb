package dev.partwise.protocol.webdav.xml;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Sizes;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/**
 * What a PROPPATCH changes. If a property has several instructions, the last one wins.
 *
 * @param changes each property's complete element, or "" to remove it
 * @param texts each property's text, without surrounding whitespace
 */
public record Proppatch(Map<QName, String> changes, Map<QName, String> texts) {
    /** Each value gets a copy of the namespaces that it inherits, so a short body could expand without limit. */
    private static final int MAX_SIZE = 256 * 1024;

    public static Proppatch parse(byte[] body) {
        Map<QName, String> changes = new LinkedHashMap<>();
        Map<QName, String> texts = new HashMap<>();
        int size = 0;
        for (Element instruction : XmlBody.children(XmlBody.parse(body, "propertyupdate"))) {
            boolean sets = XmlBody.is(instruction, "set");
            if (!sets && !XmlBody.is(instruction, "remove")) {
                continue;
            }
            for (Element property :
                    XmlBody.child(instruction, "prop").map(XmlBody::children).orElse(List.of())) {
                String value = sets ? XmlBody.standalone(property) : "";
                changes.put(XmlBody.name(property), value);
                texts.put(
                        XmlBody.name(property), sets ? property.getTextContent().strip() : "");
                XmlBody.checkCount(changes.size());
                size += value.length();
                if (size > MAX_SIZE) {
                    throw ErrorCode.TOO_LARGE.problem(
                            "With their namespaces the values are larger than " + Sizes.format(MAX_SIZE) + ".");
                }
                Memory.current().reserve((long) value.length() * Memory.COPIES);
            }
        }
        if (changes.isEmpty()) {
            throw ErrorCode.MALFORMED_BODY.problem("The propertyupdate sets and removes nothing.");
        }
        return new Proppatch(changes, texts);
    }

    /** Whether it changes only the times and attributes that Windows keeps of a file. */
    public boolean isWindowsBookkeeping() {
        return changes.keySet().stream()
                .allMatch(name -> name.getNamespaceURI().equals("urn:schemas-microsoft-com:")
                        && name.getLocalPart().startsWith("Win32"));
    }
}
