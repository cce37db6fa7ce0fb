package dev.partwise.protocol.s3api.operation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.UserPrincipal;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.io.MeteredInput;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.platform.text.Charsets;
import dev.partwise.protocol.s3api.auth.Access;
import dev.partwise.protocol.s3api.auth.Authenticator;
import dev.partwise.protocol.s3api.auth.PostPolicy;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.S3Response;
import dev.partwise.protocol.s3api.http.XmlReply;
import dev.partwise.protocol.s3api.object.ChecksumAlgorithm;
import dev.partwise.protocol.s3api.object.Destination;
import dev.partwise.protocol.s3api.object.ObjectChecksum;
import dev.partwise.protocol.s3api.object.ObjectInfo;
import dev.partwise.protocol.s3api.object.ObjectWriter;
import dev.partwise.protocol.s3api.object.Payload;
import dev.partwise.upload.body.BodyLimits;
import dev.partwise.upload.body.HeaderValue;
import dev.partwise.upload.body.RequestInput;
import dev.partwise.upload.body.multipart.FormParts;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.lang3.StringUtils;
import org.springframework.stereotype.Component;
import org.springframework.util.unit.DataSize;
import org.springframework.web.util.UriUtils;

/** PostObject: a browser's form, whose fields carry a signed policy and come before the file. */
@Component
public final class FormUpload {
    /** All that is read before the signature is checked. */
    private static final DataSize MAX_FIELDS_SIZE = DataSize.ofKilobytes(32);

    private static final int MAX_FIELDS = 100;
    private static final int LONGEST_REDIRECT = 8 * 1024;
    private static final String FILENAME = "${filename}";

    private final Authenticator authenticator;
    private final ObjectWriter writer;
    private final Unsupported unsupported;
    private final Limits limits;

    /** A form that is signed and meets its policy, with its file still to be read. */
    public record Signed(Access access, PostPolicy policy, Map<String, String> fields, InputStream file) {}

    FormUpload(Authenticator authenticator, ObjectWriter writer, Unsupported unsupported, Settings settings) {
        this.authenticator = authenticator;
        this.writer = writer;
        this.unsupported = unsupported;
        this.limits = settings.limits();
    }

    public static boolean handles(S3Request request) {
        return request.method().equals("POST")
                && !request.bucket().isEmpty()
                && request.key().isEmpty()
                && !request.has("delete")
                && HeaderValue.parse(request.header("content-type")).isMultipart();
    }

    /** Reads up to the part named file. As at Amazon, what follows that is ignored. */
    public Signed authenticate(S3Request request) throws IOException {
        BodyLimits bounds = new BodyLimits(limits.narrowed(MAX_FIELDS, MAX_FIELDS_SIZE, 1));
        FormParts parts = new FormParts(
                new RequestInput(request.http().getInputStream(), limits),
                HeaderValue.parse(request.header("content-type")),
                bounds);
        Map<String, String> fields = new TreeMap<>();
        while (true) {
            FormParts.Part part = parts.next()
                    .orElseThrow(() ->
                            S3Error.InvalidArgument.because("The form needs a field named file, after all others."));
            String name = part.name().toLowerCase(Locale.ROOT);
            if (name.equals("file")) {
                if (!fields.containsKey("key")) {
                    throw S3Error.InvalidArgument.because("The form needs a field named key, before the file.");
                }
                String filename = requireNonNullElse(part.filename(), "").replaceFirst("(?s).*[/\\\\]", "");
                insertFilename(fields, filename);
                Map.Entry<Access, PostPolicy> signed = authenticator.ofForm(request, fields);
                return new Signed(signed.getKey(), signed.getValue(), fields, part.content());
            }
            String value = Charsets.tryDecode(bounds.readText(part.content()), "utf-8");
            if (value == null) {
                throw S3Error.InvalidArgument.because("The field " + Problem.quote(name) + " is not UTF-8.");
            }
            fields.merge(name, value, (first, next) -> first + "," + next);
        }
    }

    private static void insertFilename(Map<String, String> fields, String filename) {
        long uses = fields.values().stream()
                .mapToLong(value -> StringUtils.countMatches(value, FILENAME))
                .sum();
        if (uses * filename.length() > MAX_FIELDS_SIZE.toBytes()) {
            throw S3Error.InvalidArgument.because("With the file's name in place of each " + FILENAME
                    + ", the fields would have more than " + MAX_FIELDS_SIZE.toBytes() + " bytes.");
        }
        fields.replaceAll((field, value) -> value.replace(FILENAME, filename));
    }

    public void store(S3Request request, S3Response response, Signed form) throws IOException {
        form.access().require(UserPrincipal.UPLOAD, "upload");
        Map<String, String> headers = new TreeMap<>();
        form.fields().forEach((name, value) -> {
            if (name.startsWith("x-amz-") || name.equals("content-md5") || ObjectInfo.STANDARD.contains(name)) {
                headers.put(name, S3Request.asHeader(value));
            } else if (name.matches("acl|tagging")) {
                headers.put("x-amz-" + name, value);
            }
        });
        unsupported.checkHeaders(headers);
        String redirect = form.fields()
                .getOrDefault("success_action_redirect", form.fields().getOrDefault("redirect", ""));
        if (redirect.length() > LONGEST_REDIRECT) {
            throw S3Error.InvalidArgument.because(
                    "success_action_redirect can have " + LONGEST_REDIRECT + " characters.");
        }
        String key = requireNonNull(form.fields().get("key"));
        Payload payload = new Payload(
                new MeteredInput(form.file(), size -> form.policy().checkSize(size, false)),
                -1,
                headers,
                ChecksumAlgorithm.parse(headers.get("x-amz-checksum-algorithm")));
        ObjectInfo info = writer.put(
                new Destination(form.access(), request.bucket(), key, null, null),
                ObjectWriter.content(
                        payload,
                        ObjectInfo.headersOf(headers),
                        size -> form.policy().checkSize(size, true)));
        response.header("ETag", info.quotedEtag());
        response.header("Location", request.urlOf(key));
        ObjectChecksum.addTo(response, info.checksum());
        String status = form.fields().getOrDefault("success_action_status", "");
        if (redirect.matches("(?i)https?://\\p{Graph}+")) {
            String[] urlAndFragment = redirect.split("(?=#)", 2);
            Replies.seeOther(
                    response.http(),
                    urlAndFragment[0] + (urlAndFragment[0].contains("?") ? "&" : "?") + "bucket="
                            + UriUtils.encode(request.bucket(), UTF_8)
                            + "&key=" + UriUtils.encode(key, UTF_8) + "&etag="
                            + UriUtils.encode(info.quotedEtag(), UTF_8)
                            + (urlAndFragment.length == 2 ? urlAndFragment[1] : ""));
        } else if (status.equals("201")) {
            response.send(
                    201,
                    XmlReply.plain("PostResponse")
                            .add("Location", request.urlOf(key))
                            .add("Bucket", request.bucket())
                            .add("Key", key)
                            .add("ETag", info.quotedEtag()));
        } else {
            response.status(status.equals("200") ? 200 : 204);
        }
    }
}
