package dev.partwise.preview.xlsx;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static javax.xml.stream.XMLStreamConstants.CDATA;
import static javax.xml.stream.XMLStreamConstants.CHARACTERS;
import static javax.xml.stream.XMLStreamConstants.DTD;
import static javax.xml.stream.XMLStreamConstants.END_DOCUMENT;
import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.PROCESSING_INSTRUCTION;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.preview.source.TextReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** A cursor in one part of a workbook. Namespaces are ignored, so that strict and transitional files read alike. */
final class Xml implements AutoCloseable {
    /** The parser holds a whole tag, comment or CDATA section, and every name that it has met. */
    private static final int LONGEST_PIECE = 2 * TextReader.LONGEST_LINE;

    private static final int MOST_NAME_CHARACTERS = 50_000;
    private static final int DEEPEST = 100;
    private static final Pattern ESCAPE = Pattern.compile("_x([0-9A-Fa-f]{4})_");

    private final String part;
    private final WorkbookBudget workbookBudget;
    private final PushbackInputStream bytes;
    private final XMLStreamReader parser;
    private final Set<String> names = new HashSet<>();
    private int nameCharacters;
    private int piece;
    private int depth;

    /** An exception from the input stream, as opposed to one from the parser. */
    private @Nullable RuntimeException stopped;

    Xml(Archive archive, String part, WorkbookBudget workbookBudget) {
        this.part = part;
        this.workbookBudget = workbookBudget;
        try {
            bytes = new PushbackInputStream(archive.open(part), 3);
            parser = factory().createXMLStreamReader(new Metered(decoded(bytes)));
        } catch (IOException | XMLStreamException e) {
            throw fault();
        }
    }

    private static XMLInputFactory factory() {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty("jdk.xml.maxElementDepth", DEEPEST);
        // Without a DTD these two would only count the likes of &amp;, of which a large sheet has any number.
        factory.setProperty("jdk.xml.totalEntitySizeLimit", 0);
        factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", 0);
        return factory;
    }

    /** The format allows UTF-8 and UTF-16. The parser's own decoder would print its errors to the console. */
    private static Reader decoded(PushbackInputStream bytes) throws IOException {
        byte[] start = bytes.readNBytes(3);
        int first = start.length == 0 ? 0 : start[0] & 0xFF;
        if (first != 0xEF) {
            bytes.unread(start);
        }
        return new InputStreamReader(bytes, (first >= 0xFE ? UTF_16 : UTF_8).newDecoder());
    }

    /** Moves to the next element at any depth. False at the end, by when the part's checksum is verified. */
    boolean nextElement() {
        return nextWithin(0);
    }

    /** Moves to the next element inside the one that is open at this depth. False at that one's end. */
    boolean nextWithin(int parent) {
        while (depth >= parent && parser.getEventType() != END_DOCUMENT) {
            if (advance() == START_ELEMENT) {
                return true;
            }
        }
        return false;
    }

    int depth() {
        return depth;
    }

    boolean is(String name) {
        return parser.getLocalName().equals(name);
    }

    /** Empty if it is absent. */
    String attribute(String name) {
        return requireNonNullElse(parser.getAttributeValue(null, name), "");
    }

    /** Reads this element's text and moves to its end. */
    String text() {
        StringBuilder text = new StringBuilder();
        appendText(text);
        return text.toString();
    }

    /** The text of a string's runs, without the phonetic guides that Japanese cells carry. */
    String richText() {
        StringBuilder text = new StringBuilder();
        for (int string = depth; nextWithin(string); ) {
            if (is("t")) {
                appendText(text);
            } else if (is("rPh")) {
                appendText(new StringBuilder());
            }
        }
        return unescape(text.toString());
    }

    /** Resolves _x000D_ and the like, which stand for characters that XML cannot hold. */
    static String unescape(String text) {
        return !text.contains("_x")
                ? text
                : ESCAPE.matcher(text)
                        .replaceAll(match ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(match.group(1), 16))));
    }

    private void appendText(StringBuilder text) {
        for (int element = depth; depth >= element; ) {
            int event = advance();
            if (event == CHARACTERS || event == CDATA) {
                text.append(parser.getTextCharacters(), parser.getTextStart(), parser.getTextLength());
                if (text.length() > TextReader.LONGEST_LINE) {
                    throw ErrorCode.UNREADABLE.problem("The workbook has a cell that is longer than the limit of "
                            + TextReader.LONGEST_LINE + " characters.");
                }
                workbookBudget.hold(text.length());
            }
        }
    }

    private int advance() {
        int event;
        piece = 0;
        try {
            event = parser.next();
        } catch (XMLStreamException | RuntimeException e) {
            throw fault();
        }
        switch (event) {
            case START_ELEMENT -> {
                depth++;
                countNames();
            }
            case END_ELEMENT -> depth--;
            case PROCESSING_INSTRUCTION -> count(parser.getPITarget());
            case DTD ->
                throw Archive.damaged("its part " + Problem.quote(part) + " has a DOCTYPE, which is not allowed");
            default -> {}
        }
        return event;
    }

    private void countNames() {
        count(parser.getPrefix(), parser.getLocalName());
        for (int i = 0; i < parser.getAttributeCount(); i++) {
            count(parser.getAttributePrefix(i), parser.getAttributeLocalName(i));
        }
        for (int i = 0; i < parser.getNamespaceCount(); i++) {
            count(parser.getNamespacePrefix(i));
            count(parser.getNamespaceURI(i));
        }
    }

    private void count(@Nullable String prefix, String name) {
        count(prefix == null || prefix.isEmpty() ? name : prefix + ":" + name);
    }

    private void count(@Nullable String name) {
        if (name != null && !names.contains(name)) {
            names.add(name);
            nameCharacters += name.length();
            if (nameCharacters > MOST_NAME_CHARACTERS) {
                throw fault();
            }
        }
    }

    private RuntimeException fault() {
        return stopped != null
                ? stopped
                : Archive.damaged("its part " + Problem.quote(part) + " is corrupt or cut short");
    }

    @Override
    public void close() {
        try {
            bytes.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private final class Metered extends FilterReader {
        Metered(Reader source) {
            super(source);
        }

        @Override
        public int read(char[] target, int offset, int length) throws IOException {
            try {
                int count = super.read(target, offset, length);
                piece += Math.max(0, count);
                if (piece > LONGEST_PIECE) {
                    throw fault();
                }
                workbookBudget.hold(piece);
                return count;
            } catch (RuntimeException e) {
                stopped = e;
                throw e;
            }
        }
    }
}
