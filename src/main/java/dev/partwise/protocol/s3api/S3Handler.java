package dev.partwise.protocol.s3api;

import dev.partwise.platform.error.ExceptionMapper;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.tomcat.MemoryFilter;
import dev.partwise.platform.tomcat.Sendfile;
import dev.partwise.protocol.s3api.auth.Access;
import dev.partwise.protocol.s3api.auth.Authenticator;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Exception;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.S3Response;
import dev.partwise.protocol.s3api.operation.Call;
import dev.partwise.protocol.s3api.operation.FormUpload;
import dev.partwise.protocol.s3api.operation.Operations;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.springframework.stereotype.Component;

/** Takes one request of the S3 API from its signature to its line in the access log. */
@Component
final class S3Handler {
    /** The request attribute with its refusal. Once a body has broken off, Tomcat lets only its error valve answer. */
    static final String REFUSAL = S3Exception.class.getName();

    private static final Logger access = LoggerFactory.getLogger("partwise.access");
    private static final String REQUEST_ID = "x-amz-request-id";

    private final S3Cors cors;
    private final Authenticator authenticator;
    private final Operations operations;
    private final FormUpload forms;
    private final MemoryFilter memory;
    private final Settings settings;

    S3Handler(
            S3Cors cors,
            Authenticator authenticator,
            Operations operations,
            FormUpload forms,
            MemoryFilter memory,
            Settings settings) {
        this.cors = cors;
        this.authenticator = authenticator;
        this.operations = operations;
        this.forms = forms;
        this.memory = memory;
        this.settings = settings;
    }

    void handle(HttpServletRequest http, S3Response response) throws IOException {
        long began = System.nanoTime();
        String id = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
        String error = "";
        try (MDC.MDCCloseable logged = MDC.putCloseable("request", id)) {
            try {
                response.header(REQUEST_ID, id);
                if (!cors.apply(http, response.http())) {
                    run(S3Request.of(http, settings.s3Api().domain()), response);
                }
            } catch (IOException | RuntimeException failure) {
                error = ExceptionMapper.isHangUp(failure) ? "" : " " + refuse(http, response, failure, id);
            } finally {
                response.stop();
            }
            // The query is left out, since that of a presigned URL is a secret.
            access.info(
                    "{} S3 {} {} {}{} {}ms",
                    http.getRemoteAddr(),
                    http.getMethod(),
                    http.getRequestURI(),
                    response.http().getStatus(),
                    error,
                    Math.round((System.nanoTime() - began) / 1e5) / 10.0);
        }
    }

    private void run(S3Request request, S3Response response) throws IOException {
        if (FormUpload.handles(request)) {
            FormUpload.Signed form;
            try (Memory anonymous = memory.open(request.http())) {
                form = forms.authenticate(request);
            }
            try (Memory signed = memory.open(request.http())) {
                forms.store(request, response, form);
            }
            return;
        }
        Access granted = authenticator.ofRequest(request);
        try (Memory signed = memory.open(request.http())) {
            operations.run(new Call(request, response, granted, settings.limits()));
        }
    }

    private S3Error refuse(HttpServletRequest http, S3Response response, Exception failure, String id)
            throws IOException {
        if (!response.stop()) {
            // Tomcat aborts the connection, so that a partial download does not look complete.
            throw new IOException("The response failed after part of it was sent", failure);
        }
        if (!response.http().isCommitted()) {
            Sendfile.cancel(http);
            response.http().reset();
            response.header(REQUEST_ID, id);
            if (!http.getMethod().equals("OPTIONS")) {
                cors.apply(http, response.http());
            }
        }
        S3Exception refusal = ExceptionUtils.throwableOfType(failure, S3Exception.class);
        if (refusal == null) {
            Problem problem = ExceptionMapper.explain(failure);
            http.setAttribute(ErrorReplies.PROBLEM, problem);
            problem.headers().forEach(response::header);
            refusal = S3Error.of(problem).because(problem.detail());
        }
        http.setAttribute(REFUSAL, refusal);
        response.send(refusal.error().status(), refusal.toXml(http.getRequestURI(), id));
        return refusal.error();
    }
}
