package dev.partwise.platform.tomcat;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.partwise.platform.error.Problem;
import java.io.IOException;
import java.util.stream.Stream;
import org.apache.coyote.Processor;
import org.apache.coyote.http11.Http11NioProtocol;
import org.apache.coyote.http11.Http11OutputBuffer;
import org.springframework.beans.DirectFieldAccessor;

/**
 * HTTP/1.1 with a reason phrase in each status line, for which Tomcat has no setting. Without one, boto3 and the AWS
 * command line cannot read an error that answers "Expect: 100-continue", and before botocore 1.40.21 cannot upload at all.
 */
public final class ReasonPhraseProtocol extends Http11NioProtocol {
    @Override
    protected Processor createProcessor() {
        Processor processor = super.createProcessor();
        DirectFieldAccessor fields = new DirectFieldAccessor(processor);
        org.apache.coyote.Response response = processor.getRequest().getResponse();
        Http11OutputBuffer output = new Output(response, getMaxHttpResponseHeaderSize());
        Stream.of(((Http11OutputBuffer) requireNonNull(fields.getPropertyValue("outputBuffer"))).getFilters())
                .forEach(output::addFilter);
        response.setOutputBuffer(output);
        fields.setPropertyValue("outputBuffer", output);
        return processor;
    }

    private static final class Output extends Http11OutputBuffer {
        private static final byte[] CONTINUE = "HTTP/1.1 100 Continue\r\n\r\n".getBytes(US_ASCII);

        private boolean continued;

        Output(org.apache.coyote.Response response, int headerSize) {
            super(response, headerSize);
        }

        @Override
        public void sendAck() throws IOException {
            if (!response.isCommitted() && !continued) {
                continued = true;
                socketWrapper.write(true, CONTINUE, 0, CONTINUE.length);
                flushBuffer(true);
            }
        }

        @Override
        public void sendStatus(int status) {
            headerBuffer.put(("HTTP/1.1 " + status + " " + Problem.title(status) + "\r\n").getBytes(US_ASCII));
        }

        @Override
        public void nextRequest() {
            super.nextRequest();
            continued = false;
        }
    }
}
