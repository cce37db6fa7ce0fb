package dev.partwise.upload.body.multipart;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.LookaheadInput;
import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.BodyBuilder;
import dev.partwise.upload.body.BodyLimits;
import dev.partwise.upload.body.Checksum;
import dev.partwise.upload.body.Checksums;
import dev.partwise.upload.body.ContentTypeMismatch;
import dev.partwise.upload.body.FileReceiver;
import dev.partwise.upload.body.HeaderNames;
import dev.partwise.upload.body.HeaderValue;
import dev.partwise.upload.body.codec.Base64Input;
import dev.partwise.upload.body.codec.QuotedPrintableInput;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Set;
import java.util.StringJoiner;
import org.apache.commons.fileupload2.core.FileItemHeaders;
import org.apache.commons.fileupload2.jakarta.servlet6.JakartaServletDiskFileUpload;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Sorts the parts of a multipart body into fields and files (RFC 7578), nested ones included. */
public final class MultipartDecoder {
    private static final int MAX_NESTING = 8;
    private static final JakartaServletDiskFileUpload HEADER_PARSER = new JakartaServletDiskFileUpload();
    private static final Set<String> TEXT_TYPES = Set.of("", "application/xml", "application/x-www-form-urlencoded");

    private final BodyBuilder builder;
    private final BodyLimits bodyLimits;
    /** The request's charset. Some clients declare a wrong one, so it is used only for text that is not UTF-8. */
    private final @Nullable Charset hint;

    private int number;

    public MultipartDecoder(BodyBuilder builder, HeaderValue type) {
        this.builder = builder;
        this.bodyLimits = builder.bodyLimits;
        this.hint = Charsets.find(requireNonNullElse(type.parameter("charset"), ""));
    }

    /** The names in a part's headers. {@code file} is empty for a file input in which nothing was chosen. */
    private record PartNames(
            @Nullable String field, @Nullable String file) {
        String path() {
            return FilePaths.firstOf(file, field);
        }
    }

    public void decode(LookaheadInput in, HeaderValue type) throws IOException {
        decode(in, type, charset -> new PartNames(null, null), 0);
    }

    private void decode(LookaheadInput in, HeaderValue type, BodyBuilder.Pending<PartNames> outer, int nesting)
            throws IOException {
        if (nesting > MAX_NESTING) {
            throw ErrorCode.MALFORMED_BODY.problem("Part " + number + " is nested more than " + MAX_NESTING + " deep.");
        }
        PartScanner scanner = new PartScanner(in, boundary(type, nesting > 0 ? number : 0));
        skip(scanner);
        while (scanner.nextPart()) {
            bodyLimits.addPart();
            String part = "part " + ++number;
            String block = scanner.readHeaders(size -> bodyLimits.checkPartHeader(part, size));
            bodyLimits.addText(block.length());
            checkHeaderLines(block, part);
            readPart(scanner, HEADER_PARSER.getParsedHeaders(block + "\r\n"), outer, nesting);
        }
        skip(in);
    }

    /** Skips a preamble or an epilogue. */
    private void skip(InputStream in) throws IOException {
        try {
            bodyLimits.readText(in);
        } catch (Problem problem) {
            if (number == 0 && problem.detail().contains("partwise.limits.text-size")) {
                throw ErrorCode.MALFORMED_BODY.problem(
                        "The body does not use the boundary that Content-Type declares within partwise.limits.text-size. "
                                + ContentTypeMismatch.LEAVE_TYPE_TO_CLIENT);
            }
            throw problem;
        }
    }

    /** The number is that of the part with this type, or 0 for the request. */
    static String boundary(HeaderValue type, int number) {
        String boundary = requireNonNullElse(type.parameter("boundary"), "").stripTrailing();
        if (boundary.isEmpty()) {
            throw ErrorCode.MISSING_BOUNDARY.problem(
                    number > 0
                            ? "The multipart Content-Type of part " + number + " has no boundary."
                            : "The multipart Content-Type has no boundary. "
                                    + ContentTypeMismatch.LEAVE_TYPE_TO_CLIENT);
        }
        if (boundary.length() > PartScanner.MAX_BOUNDARY || boundary.indexOf('\r') >= 0) {
            throw ErrorCode.MALFORMED_BODY.problem(
                    "A boundary must be one line of at most " + PartScanner.MAX_BOUNDARY + " characters.");
        }
        return boundary;
    }

    /** The library skips a line that is not a header, which would lose content if the empty line is missing. */
    private static void checkHeaderLines(String block, String part) {
        for (int start = 0; start < block.length(); ) {
            int end = block.indexOf("\r\n", start);
            int colon = block.indexOf(':', start);
            boolean folded = start > 0 && (block.charAt(start) == ' ' || block.charAt(start) == '\t');
            if (!folded && (colon < 0 || colon > end)) {
                throw ErrorCode.MALFORMED_BODY.problem("The line " + Problem.quote(block.substring(start, end)) + " of "
                        + part + " is not a header. Put an empty line between a part's headers and its content.");
            }
            start = end + 2;
        }
    }

    private void readPart(InputStream raw, FileItemHeaders headers, BodyBuilder.Pending<PartNames> outer, int nesting)
            throws IOException {
        String typeHeader = requireNonNullElse(headers.getHeader("Content-Type"), "");
        String disposition = requireNonNullElse(headers.getHeader("Content-Disposition"), "");
        HeaderValue type = HeaderValue.parse(typeHeader);
        PartNames first = names(disposition, typeHeader, outer, null);
        BodyBuilder.Pending<PartNames> names =
                charset -> charset == null ? first : names(disposition, typeHeader, outer, charset);
        String what = "part " + number + (first.field() == null ? "" : " (" + Problem.quote(first.field()) + ")");
        String subject = StringUtils.capitalize(what);

        Checksums checksums = new Checksums(Checksum.fromHeaders(name -> joined(headers, name), what), what);
        InputStream content =
                checksums.watch(transferDecoded(raw, headers.getHeader("Content-Transfer-Encoding"), subject));
        if ("".equals(first.file())) {
            LookaheadInput window = new LookaheadInput(content);
            if (!window.need(1)) {
                checksums.verify();
                return;
            }
            content = window;
        }
        boolean hasFileName = StringUtils.hasLength(first.file());
        if (!hasFileName && type.isMultipart()) {
            decode(new LookaheadInput(content), type, names, nesting + 1);
        } else if (hasFileName || !isText(type)) {
            FileReceiver.Received received = builder.receiver.receive(content, first.path());
            builder.addFile(charset -> received.named(
                    names.decode(charset).field(), names.decode(charset).path()));
        } else {
            readField(content, names, type.parameter("charset"), subject);
        }
        checksums.verify();
    }

    private static String joined(FileItemHeaders headers, String name) {
        StringJoiner values = new StringJoiner(",");
        headers.getHeaders(name).forEachRemaining(values::add);
        return values.toString();
    }

    private void readField(
            InputStream content, BodyBuilder.Pending<PartNames> names, @Nullable String charsetName, String subject)
            throws IOException {
        Charset own = Charsets.declared(charsetName, subject);
        byte[] value = bodyLimits.readText(content);
        if (own == null && Charsets.isBinary(value)) {
            throw ErrorCode.MALFORMED_BODY.problem(subject
                    + " holds binary data but has no file name. Give it one: curl -F file=@FILE, with @ and not <.");
        }
        builder.addField(
                charset -> requireNonNullElse(names.decode(charset).field(), ""),
                charset -> Charsets.decode(value, charsetName == null ? charset : own, hint, subject));
    }

    /** Decodes the header before parsing it, because Shift_JIS and GBK characters can contain a backslash byte. */
    private PartNames names(
            String disposition, String type, BodyBuilder.Pending<PartNames> outer, @Nullable Charset formCharset) {
        HeaderValue header = parse(disposition, formCharset);
        String field = HeaderNames.of(header, "name");
        String file = HeaderNames.of(header, "filename");
        if (file == null && !header.value().equals("form-data")) {
            // Mail libraries put the file name here.
            file = HeaderNames.of(parse(type, formCharset), "name");
        }
        return new PartNames(field == null ? outer.decode(formCharset).field() : field, file);
    }

    private HeaderValue parse(String header, @Nullable Charset formCharset) {
        byte[] bytes = header.getBytes(ISO_8859_1);
        String text = formCharset == null || formCharset.name().startsWith("UTF")
                ? null
                : Charsets.tryDecode(bytes, formCharset.name());
        return HeaderValue.parse(text == null ? Charsets.guess(bytes, hint) : text);
    }

    private static boolean isText(HeaderValue type) {
        String value = type.value();
        return value.startsWith("text/")
                || type.isJson()
                || TEXT_TYPES.contains(value)
                || (value.startsWith("application/") && value.endsWith("+xml"));
    }

    private static InputStream transferDecoded(InputStream raw, @Nullable String encoding, String subject) {
        return switch (HeaderValue.parse(encoding).value()) {
            case "", "binary", "8bit", "7bit", "8-bit", "7-bit", "utf-8", "utf8" -> raw;
            case "base64" -> new Base64Input(raw, subject);
            case "quoted-printable" -> new QuotedPrintableInput(raw);
            default ->
                throw ErrorCode.UNSUPPORTED_ENCODING.problem(subject + " has the Content-Transfer-Encoding "
                        + Problem.quote(String.valueOf(encoding)) + ". Use binary, base64 or quoted-printable.");
        };
    }
}
