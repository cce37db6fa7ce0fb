package dev.partwise.protocol.s3api.http;

/** A refusal with one of S3's codes. It is an expected outcome, so it has no stack trace. */
public final class S3Exception extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final S3Error error;

    S3Exception(S3Error error, String message) {
        super(message, null, false, false);
        this.error = error;
    }

    public S3Error error() {
        return error;
    }

    public XmlReply toXml(String resource, String requestId) {
        return XmlReply.plain("Error")
                .add("Code", error)
                .add("Message", getMessage())
                .add("Resource", resource)
                .add("RequestId", requestId);
    }
}
