package dev.partwise.upload.body.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.LookaheadInput;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.BodyBuilder;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.Checksums;
import dev.partwise.upload.body.ContentTypeMismatch;
import dev.partwise.upload.body.HeaderValue;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.TokenStreamContext;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.json.JsonFactory;

/** Validates a JSON body, extracts its files, and keeps the rest as text with every number exactly as written. */
public final class JsonDecoder {
    /** The request's own limits are checked by {@link JsonSplitter}. */
    private static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .build())
            .streamWriteConstraints(StreamWriteConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .build())
            .disable(TokenStreamFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
            .build();

    /** A member name that no client can send, since it is random and never leaves the server. */
    private static final String MARKER = UUID.randomUUID().toString();

    private static final Set<String> FILE_MEMBERS = Set.of("path", "filename", "field", "sha256");
    private static final Set<String> OPTIONS = Set.of("_expires", "_share", "_tus");
    private static final String UTF_8_BOM = "\u00ef\u00bb\u00bf";
    private static final Pattern START = Pattern.compile("[ \\t\\r\\n]*+(?:\\[[ \\t\\r\\n]*+)?\\{");

    private final BodyBuilder builder;
    private final SortedMap<Integer, Map<String, String>> fileMembers = new TreeMap<>();

    public JsonDecoder(BodyBuilder builder) {
        this.builder = builder;
    }

    /** Whether a body with this start is JSON, although its Content-Type says that it is a form. */
    public static boolean looksLikeJson(String start) {
        Charset wide = wideCharset(start);
        String text = wide == null
                ? start.replace(UTF_8_BOM, "")
                : new String(start.getBytes(ISO_8859_1), wide).replace("\uFEFF", "");
        return START.matcher(text).lookingAt();
    }

    /** Detects UTF-16 or UTF-32 from the byte-order mark or from the zero bytes of the first character. */
    private static @Nullable Charset wideCharset(String start) {
        if (start.startsWith("\0\0")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.startsWith("\u00fe\u00ff") || start.startsWith("\0")) {
            return StandardCharsets.UTF_16BE;
        }
        if (start.startsWith("\u00ff\u00fe") || start.startsWith("\0", 1)) {
            return start.startsWith("\0\0", 2) ? Charset.forName("UTF-32LE") : StandardCharsets.UTF_16LE;
        }
        return null;
    }

    /** Returns the JSON value without its file contents, or null for a blank body. */
    @Nullable
    public String decode(LookaheadInput body, HeaderValue type) throws IOException {
        String start = body.preview(4);
        Charset charset = wideCharset(start);
        if (charset == null && !start.startsWith(UTF_8_BOM)) {
            charset = Charsets.declared(type.parameter("charset"), "Content-Type");
        }
        try {
            return decode(charset == null ? body : asUtf8(body, charset));
        } catch (CharacterCodingException e) {
            throw ErrorCode.MALFORMED_BODY.problem(
                    "The JSON is not valid " + charset + ". Send UTF-8. " + ContentTypeMismatch.SEND_AS_FILE);
        }
    }

    private static LookaheadInput asUtf8(LookaheadInput body, Charset charset) throws IOException {
        return new LookaheadInput(ReaderInputStream.builder()
                .setReader(new InputStreamReader(body, charset.newDecoder()))
                .setCharset(UTF_8)
                .get());
    }

    private @Nullable String decode(LookaheadInput in) throws IOException {
        in.start += in.preview(3).equals(UTF_8_BOM) ? 3 : 0;
        String start = in.preview(ContentTypes.HEAD);
        if (!START.matcher(start).lookingAt()) {
            ContentTypeMismatch.refuse(start);
        }
        JsonSplitter splitter = new JsonSplitter(in, builder, MARKER);
        String json = rewrite(Charsets.guess(splitter.split(), null));
        fileMembers.forEach((index, members) -> {
            BodyFile file = splitter.files()
                    .get(index)
                    .named(members.get("field"), FilePaths.firstOf(members.get("path"), members.get("filename")));
            Checksums.verifySha256(members.get("sha256"), file);
            builder.addFile(charset -> file);
        });
        return json;
    }

    private @Nullable String rewrite(String text) {
        // The parser keeps two copies of a long string, at two bytes per character.
        Memory.current().reserve(2L * text.length());
        ByteArrayOutputStream json = new ByteArrayOutputStream(text.length());
        try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), text);
                JsonGenerator out = JSON.createGenerator(ObjectWriteContext.empty(), json)) {
            if (parser.nextToken() == null) {
                return null;
            }
            Deque<Map<String, String>> objects = new ArrayDeque<>();
            do {
                copy(parser, out, objects);
            } while (!parser.streamReadContext().inRoot() && parser.nextToken() != null);
            if (parser.nextToken() != null) {
                throw ErrorCode.MALFORMED_BODY.problem(
                        "More data follows the JSON value. Send one value, or put several in an array. "
                                + ContentTypeMismatch.SEND_AS_FILE);
            }
        } catch (JacksonException e) {
            throw toProblem(e);
        }
        return json.toString(UTF_8);
    }

    private void copy(JsonParser parser, JsonGenerator out, Deque<Map<String, String>> objects) {
        JsonToken token = parser.currentToken();
        if (token == JsonToken.PROPERTY_NAME && parser.currentName().equals(MARKER)) {
            if (parser.nextToken().isNumeric()) {
                if (objects.element().put(MARKER, "") != null) {
                    throw ErrorCode.MALFORMED_BODY.problem(
                            "An object has base64_file twice. Give each file an object of its own.");
                }
                fileMembers.put(parser.getIntValue(), objects.element());
            }
            return;
        }
        if (token.isNumeric()) {
            out.writeNumber(parser.getString());
        } else {
            out.copyCurrentEvent(parser);
        }
        if (token == JsonToken.START_OBJECT) {
            objects.push(new HashMap<>());
        } else if (token == JsonToken.END_OBJECT) {
            objects.pop();
        } else if (token == JsonToken.VALUE_STRING || token.isNumeric()) {
            captureValue(parser, objects);
        }
    }

    /** Remembers a value that describes a file or is an option. */
    private void captureValue(JsonParser parser, Deque<Map<String, String>> objects) {
        TokenStreamContext context = parser.streamReadContext();
        if (context.inObject() && FILE_MEMBERS.contains(context.currentName())) {
            objects.element().put(context.currentName(), parser.getString());
        }
        TokenStreamContext member = context.inArray() ? context.getParent() : context;
        if (member.inObject() && member.getParent().inRoot() && OPTIONS.contains(member.currentName())) {
            builder.bodyLimits.addPart();
            builder.addField(member.currentName(), parser.getString());
        }
    }

    private static Problem toProblem(JacksonException e) {
        String reason = String.valueOf(e.getOriginalMessage());
        if (reason.startsWith("Unexpected end-of-input")) {
            return truncated();
        }
        String line =
                e.getLocation() == null ? "" : " in line " + e.getLocation().getLineNr();
        return ErrorCode.MALFORMED_BODY.problem("The JSON is broken" + line + ": "
                + reason.replace(MARKER, "base64_file").replaceAll("(?s) \\(for .*|[:;] [^:]*`.*", "") + ".");
    }

    static Problem truncated() {
        return ErrorCode.TRUNCATED_BODY.problem("The JSON ends before its value does. Send the whole request again.");
    }
}
