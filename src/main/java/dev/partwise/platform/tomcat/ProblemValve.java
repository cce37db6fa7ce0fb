package dev.partwise.platform.tomcat;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.text.Charsets;
import dev.partwise.platform.text.Percent;
import java.io.IOException;
import java.io.Writer;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ErrorReportValve;
import org.jspecify.annotations.Nullable;

/** Sends a problem document for errors that Tomcat handles itself: malformed requests and broken connections. */
final class ProblemValve extends ErrorReportValve {
    private final ErrorReplies replies;

    ProblemValve(ErrorReplies replies) {
        this.replies = replies;
    }

    @Override
    protected void report(Request request, Response response, @Nullable Throwable failure) {
        if (response.getStatus() < 400 || response.getContentWritten() > 0 || !response.setErrorReported()) {
            return;
        }
        Problem problem = request.getAttribute(ErrorReplies.PROBLEM) instanceof Problem known
                ? known
                : Problem.of(response.getStatus(), response.getStatus() == 400 ? cause(request) : null);
        ErrorReplies.Rendering document =
                replies.document(problem, (String) request.getAttribute(ErrorReplies.REQUEST_ID));
        try {
            response.setStatus(problem.status());
            response.setContentType(document.contentType());
            response.setCharacterEncoding("UTF-8");
            response.setContentLength(document.bytes().length);
            Writer writer = response.getReporter();
            if (writer != null) {
                writer.write(document.text());
                // Finishing an HTTP/2 stream that has timed out drops what is still buffered.
                response.flushBuffer();
                response.finishResponse();
            }
        } catch (IOException clientGone) {
            // The client has disconnected.
        }
    }

    private static String cause(Request request) {
        String path = String.valueOf(request.getRequestURI());
        if (Charsets.tryDecode(Percent.toBytes(path), "utf-8") == null) {
            return "Paths are UTF-8, and this one's percent-encoding is not. Write ä as %C3%A4, not as %E4.";
        }
        return path.contains("%00")
                ? "A path cannot contain %00."
                : "The request line or a header is malformed or too long. In a URL, percent-encode spaces, % signs and non-ASCII characters.";
    }
}
