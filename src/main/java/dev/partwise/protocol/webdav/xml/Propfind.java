package dev.partwise.protocol.webdav.xml;

import dev.partwise.platform.error.ErrorCode;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/**
 * What a PROPFIND asks for.
 *
 * @param named the listed properties or, with allprop, the additional ones
 */
public record Propfind(Kind kind, Set<QName> named) {
    public enum Kind {
        PROP,
        ALLPROP,
        PROPNAME
    }

    /** No body means allprop. */
    public static Propfind parse(byte[] body) {
        if (body.length == 0) {
            return new Propfind(Kind.ALLPROP, Set.of());
        }
        Element root = XmlBody.parse(body, "propfind");
        List<Kind> kinds = Stream.of(Kind.values())
                .filter(kind -> XmlBody.child(root, kind.name().toLowerCase(Locale.ROOT))
                        .isPresent())
                .toList();
        if (kinds.size() != 1) {
            throw ErrorCode.MALFORMED_BODY.problem(
                    "A propfind must contain exactly one of prop, allprop and propname.");
        }
        Set<QName> named = new LinkedHashSet<>();
        XmlBody.child(root, kinds.get(0) == Kind.ALLPROP ? "include" : "prop")
                .ifPresent(list -> XmlBody.children(list).forEach(property -> named.add(XmlBody.name(property))));
        XmlBody.checkCount(named.size());
        return new Propfind(kinds.get(0), named);
    }

    /** Whether the property's value or name is to be sent, if a resource has it. */
    public boolean wants(QName name) {
        return kind != Kind.PROP || named.contains(name);
    }

    /** Selects the requested properties from those that a resource has, each given as a complete XML element. */
    public MultiStatus.Properties answer(Map<QName, String> has) {
        MultiStatus.Properties answer = new MultiStatus.Properties();
        has.forEach((name, markup) -> {
            if (wants(name)) {
                answer.add(200, kind == Kind.PROPNAME ? XmlFragments.empty(name) : markup);
            }
        });
        named.stream()
                .filter(name -> !has.containsKey(name))
                .forEach(name -> answer.add(404, XmlFragments.empty(name)));
        return answer;
    }
}
