package dev.partwise.upload.body.reader;

import static java.util.function.Predicate.not;

import dev.partwise.files.mediatype.ContentTypes;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.LookaheadInput;
import dev.partwise.platform.io.MeteredInput;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.platform.text.Percent;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyBuilder;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.BodyLimits;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.Checksum;
import dev.partwise.upload.body.Checksums;
import dev.partwise.upload.body.FileReceiver;
import dev.partwise.upload.body.FileSink;
import dev.partwise.upload.body.HeaderValue;
import dev.partwise.upload.body.RequestInput;
import dev.partwise.upload.body.codec.ContentCodings;
import dev.partwise.upload.body.form.FormDecoder;
import dev.partwise.upload.body.json.JsonDecoder;
import dev.partwise.upload.body.multipart.MultipartDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Reads any request body, as described in docs/request-bodies.md. It does not close the request's stream. */
public final class BodyReader {
    private static final Set<String> FORM_TYPES = Set.of("application/x-www-form-urlencoded", "text/plain", "");

    private final BodyRequest request;
    private final Limits limits;
    private final FileSink sink;
    private final BodyBuilder builder;
    private final HeaderValue type;

    private BodyReader(BodyRequest request, Limits limits, FileSink sink) {
        this.request = request;
        this.limits = limits;
        this.sink = sink;
        this.builder = new BodyBuilder(new BodyLimits(limits), sink);
        this.type = HeaderValue.parse(request.header("Content-Type"));
    }

    /** Chooses the decoder by the Content-Type and the first bytes. */
    public static Body read(BodyRequest request, Limits limits, FileSink sink) throws IOException {
        BodyReader reader = new BodyReader(request, limits, sink);
        return reader.read(reader.rawFilePath(), false).withFolder();
    }

    /** Reads the body as one file, whatever its Content-Type, and even if it is empty. */
    public static Body readFile(BodyRequest request, String path, Limits limits, FileSink sink) throws IOException {
        return new BodyReader(request, limits, sink).read(path, true);
    }

    /** Reads a stream as one file, for a protocol that has its own codings and checksums. The length may be -1. */
    public static Body readFile(InputStream in, long length, String path, Limits limits, FileSink sink)
            throws IOException {
        BodyLimits bodyLimits = new BodyLimits(limits);
        bodyLimits.checkRequestSize(length);
        bodyLimits.checkFileSize("The file " + Problem.quote(path), length);
        sink.expect(Math.max(0, length));
        BodyFile file = new FileReceiver(sink, bodyLimits)
                .receive(new MeteredInput(in, bodyLimits::checkRequestSize), path)
                .named(null, path);
        return new Body("raw", Map.of(), null, List.of(file), List.of());
    }

    /** Returns the path if the body is one raw file, or null if it has to be decoded. */
    private @Nullable String rawFilePath() {
        String name = request.declaredFilename();
        boolean decoded = type.isMultipart()
                || (!StringUtils.hasLength(name) && (type.isJson() || FORM_TYPES.contains(type.value())));
        return decoded ? null : FilePaths.firstOf(name);
    }

    private Body read(@Nullable String path, boolean evenIfEmpty) throws IOException {
        BodyLimits bodyLimits = builder.bodyLimits;
        String coding = ContentCodings.parse(request.header("Content-Encoding"));
        List<Checksum> stated = Checksum.fromHeaders(request::header, "the body");
        Checksums ofWire = new Checksums(
                stated.stream().filter(not(Checksum::coversDecodedContent)).toList(), "the body");
        Checksums ofContent = new Checksums(
                stated.stream().filter(Checksum::coversDecodedContent).toList(), "the body");
        // These checks precede the first read, which sends "100 Continue".
        bodyLimits.checkRequestSize(request.length());
        if (path != null && coding.isEmpty()) {
            bodyLimits.checkFileSize("The file " + Problem.quote(path), request.length());
            sink.expectFile(request.length());
        }
        sink.expect(minFileBytes(path != null, !coding.isEmpty()));
        Percent.forEachPair(request.query(), builder::addField);

        InputStream wire = ofWire.watch(
                new MeteredInput(new RequestInput(request.content(), limits), bodyLimits::checkRequestSize));
        try (InputStream content = new ContentCodings(wire, coding)) {
            LookaheadInput in = new LookaheadInput(
                    ofContent.watch(coding.isEmpty() ? wire : new MeteredInput(content, bodyLimits::checkRequestSize)));
            Body body =
                    decode(in, path, evenIfEmpty || (path != null && request.header("Content-Disposition") != null));
            ofWire.verify();
            ofContent.verify();
            return body;
        }
    }

    /** A lower bound, so that no request that would fit is rejected early. Base64 is about a third larger. */
    private long minFileBytes(boolean raw, boolean compressed) {
        long text = limits.textSize().toBytes();
        long least = raw ? request.length() : type.isMultipart() ? request.length() - text : 0;
        return compressed ? 0 : Math.max(0, least);
    }

    private Body decode(LookaheadInput in, @Nullable String path, boolean evenIfEmpty) throws IOException {
        if (!evenIfEmpty && !in.need(1)) {
            return builder.build("empty", null);
        }
        if (path != null) {
            BodyFile file = builder.receiver.receive(in, path).named(null, path);
            builder.addFile(charset -> file);
            return builder.build("raw", null);
        }
        if (type.isMultipart()) {
            new MultipartDecoder(builder, type).decode(in, type);
            return builder.build("multipart", null);
        }
        if (type.isJson() || JsonDecoder.looksLikeJson(in.preview(ContentTypes.HEAD))) {
            return builder.build("json", new JsonDecoder(builder).decode(in, type));
        }
        new FormDecoder(in, builder, type).decode(type.value().equals("text/plain"));
        return builder.build("urlencoded", null);
    }
}
