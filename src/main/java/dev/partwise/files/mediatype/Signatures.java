package dev.partwise.files.mediatype;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.tika.detect.MagicDetector;
import org.apache.tika.metadata.Metadata;
import org.apache.tika.mime.MediaType;
import org.apache.tika.mime.MimeTypes;
import org.springframework.util.xml.DomUtils;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/**
 * Tika's signatures, each behind a cheap test that rules it out for most files. Tika tries every one in full, which
 * takes longer than storing a small file.
 */
final class Signatures {
    private static final Metadata NONE = new Metadata();

    /** The possible signatures for each first byte, highest priority first. */
    private final Signature[][] byFirstByte = new Signature[256][];

    /** A bit number from 1 to 63 for each byte pair that a signature searches for. Pairs may share a number. */
    private final byte[] pairBits = new byte[1 << 16];

    private int pairCount;

    /**
     * A rule, with the cheap tests that rule it out.
     *
     * @param first the byte that must be at {@code place}, or -1
     * @param pair the bit of a byte pair that must occur somewhere, or 0
     */
    private record Signature(
            MediaType type, int priority, IntPredicate start, int offset, int first, long pair, Test test) {}

    private interface Test {
        /** The text is the same bytes as ISO-8859-1. */
        boolean passes(byte[] head, String text) throws IOException;
    }

    Signatures() {
        List<Signature> all = new ArrayList<>();
        try (InputStream rules = MimeTypes.class.getResourceAsStream("tika-mimetypes.xml")) {
            NodeList magics = DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .parse(rules)
                    .getElementsByTagName("magic");
            for (int i = 0, count = magics.getLength(); i < count; i++) {
                Element magic = (Element) magics.item(i);
                MediaType type = MediaType.parse(((Element) magic.getParentNode()).getAttribute("type"));
                int priority = magic.hasAttribute("priority") ? Integer.parseInt(magic.getAttribute("priority")) : 50;
                for (Element match : DomUtils.getChildElementsByTagName(magic, "match")) {
                    String offset = SignaturePrefilter.attribute(match, "offset", "0");
                    String literal = offset.contains(":") ? "" : SignaturePrefilter.literal(match);
                    all.add(new Signature(
                            type,
                            priority,
                            SignaturePrefilter.firstByte(match),
                            literal.isEmpty() ? 0 : Integer.parseInt(offset),
                            literal.isEmpty() ? -1 : literal.charAt(0),
                            offset.contains(":") ? pairBit(SignaturePrefilter.needle(match)) : 0,
                            test(match)));
                }
            }
        } catch (IOException | SAXException | ParserConfigurationException e) {
            throw new IllegalStateException("Tika's signatures cannot be read", e);
        }
        all.sort(Comparator.comparingInt(Signature::priority).reversed());
        Arrays.setAll(
                byFirstByte,
                first -> all.stream()
                        .filter(signature -> signature.start().test(first))
                        .toArray(Signature[]::new));
    }

    private long pairBit(String needle) {
        if (needle.length() < 2) {
            return 0;
        }
        int pair = needle.charAt(0) << 8 | needle.charAt(1);
        if (pairBits[pair] == 0) {
            pairBits[pair] = (byte) (pairCount++ % 63 + 1);
        }
        return 1L << pairBits[pair];
    }

    /** Finds all byte pairs in one pass, instead of one search for each signature. */
    private long pairsIn(byte[] head) {
        long pairs = 0;
        int pair = 0;
        for (byte next : head) {
            pair = (pair << 8 | (next & 0xff)) & 0xffff;
            pairs |= 1L << pairBits[pair];
        }
        return pairs;
    }

    /** The types of the matching signatures with the highest priority. The head must not be empty. */
    Set<MediaType> find(byte[] head) throws IOException {
        String text = new String(head, ISO_8859_1);
        Set<MediaType> found = new HashSet<>();
        int priority = 0;
        long pairs = pairsIn(head);
        for (Signature signature : byFirstByte[head[0] & 0xff]) {
            if (signature.priority() < priority) {
                break;
            }
            boolean possible = signature.first() < 0
                    || (signature.offset() < head.length && (head[signature.offset()] & 0xff) == signature.first());
            if (possible && (signature.pair() & ~pairs) == 0 && signature.test().passes(head, text)) {
                found.add(signature.type());
                priority = signature.priority();
            }
        }
        return found;
    }

    /** A match element needs its own bytes and, if it has nested ones, enough of those. */
    private static Test test(Element match) {
        List<Test> inner = DomUtils.getChildElementsByTagName(match, "match").stream()
                .map(Signatures::test)
                .toList();
        boolean counting = match.hasAttribute("minShouldMatch");
        int needed = counting ? Integer.parseInt(match.getAttribute("minShouldMatch")) : Math.min(1, inner.size());
        Predicate<String> prefilter = counting ? text -> true : SignaturePrefilter.of(match);
        MagicDetector exact = counting
                ? null
                : MagicDetector.parse(
                        MediaType.TEXT_PLAIN,
                        SignaturePrefilter.attribute(match, "type", "string"),
                        SignaturePrefilter.attribute(match, "offset", "0"),
                        match.getAttribute("value"),
                        match.hasAttribute("mask") ? match.getAttribute("mask") : null);
        return (head, text) -> {
            if (!prefilter.test(text)
                    || (exact != null
                            && !exact.detect(new ByteArrayInputStream(head), NONE)
                                    .equals(MediaType.TEXT_PLAIN))) {
                return false;
            }
            int passed = 0;
            for (int i = 0; i < inner.size() && passed < needed; i++) {
                passed += inner.get(i).passes(head, text) ? 1 : 0;
            }
            return passed == needed;
        };
    }
}
