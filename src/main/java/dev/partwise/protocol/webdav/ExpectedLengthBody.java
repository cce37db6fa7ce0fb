package dev.partwise.protocol.webdav;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.text.Numbers;
import dev.partwise.upload.body.BodyRequest;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;

/**
 * A body that must be as long as X-Expected-Entity-Length says. Finder sends that header with chunked bodies, which
 * some proxies truncate or drop.
 */
final class ExpectedLengthBody extends BlockInput {
    private static final String HEADER = "X-Expected-Entity-Length";

    private final InputStream source;
    private final long announced;
    private long total;

    private ExpectedLengthBody(InputStream source, long announced) {
        this.source = source;
        this.announced = announced;
    }

    /** Returns a PUT's body. The query is left out, since WebDAV has no fields and no options. */
    static BodyRequest of(HttpServletRequest request) throws IOException {
        BodyRequest body = BodyRequest.of(request);
        String header = body.header(HEADER);
        if (header == null) {
            return new BodyRequest(body.headers(), null, body.length(), body.content());
        }
        long announced = Numbers.whole(HEADER, header);
        return new BodyRequest(body.headers(), null, announced, new ExpectedLengthBody(body.content(), announced));
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        int count = source.read(target, offset, length);
        total += Math.max(0, count);
        if (total > announced) {
            throw ErrorCode.MALFORMED_BODY.problem("The body is longer than the " + announced + " bytes that " + HEADER
                    + " announces. Nothing was stored.");
        }
        if (count < 0 && total < announced) {
            throw ErrorCode.TRUNCATED_BODY.problem("The body has " + total + " of the " + announced + " bytes that "
                    + HEADER + " announces. Nothing was stored. Send the file again.");
        }
        return count;
    }
}
