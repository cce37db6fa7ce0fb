package dev.partwise.upload.body.multipart;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.io.LookaheadInput;
import dev.partwise.platform.text.Charsets;
import dev.partwise.upload.body.BodyLimits;
import dev.partwise.upload.body.HeaderNames;
import dev.partwise.upload.body.HeaderValue;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.apache.commons.fileupload2.jakarta.servlet6.JakartaServletDiskFileUpload;
import org.jspecify.annotations.Nullable;

/** Reads the parts of a form one by one, for a protocol that has its own rule for which of them is the file. */
public final class FormParts {
    private static final JakartaServletDiskFileUpload HEADER_PARSER = new JakartaServletDiskFileUpload();

    private final PartScanner scanner;
    private final BodyLimits bodyLimits;

    /** A part, whose content can be read until the next one is asked for. */
    public record Part(String name, @Nullable String filename, InputStream content) {}

    public FormParts(InputStream body, HeaderValue type, BodyLimits bodyLimits) throws IOException {
        this.scanner = new PartScanner(new LookaheadInput(body), MultipartDecoder.boundary(type, 0));
        this.bodyLimits = bodyLimits;
        bodyLimits.readText(scanner);
    }

    public Optional<Part> next() throws IOException {
        if (!scanner.nextPart()) {
            return Optional.empty();
        }
        bodyLimits.addPart();
        String block = scanner.readHeaders(size -> bodyLimits.checkPartHeader("a part", size));
        bodyLimits.addText(block.length());
        String disposition = requireNonNullElse(
                HEADER_PARSER.getParsedHeaders(block + "\r\n").getHeader("Content-Disposition"), "");
        HeaderValue header = HeaderValue.parse(Charsets.guess(disposition.getBytes(ISO_8859_1), null));
        return Optional.of(new Part(
                requireNonNullElse(HeaderNames.of(header, "name"), ""), HeaderNames.of(header, "filename"), scanner));
    }
}
