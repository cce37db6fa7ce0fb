package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.protocol.s3api.S3Server;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.w3c.dom.NodeList;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.http.ContentStreamProvider;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.SignRequest;
import software.amazon.awssdk.http.auth.spi.signer.SignedRequest;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * A key of the S3 API, as the AWS SDK and as single requests that the SDK's signer signs.
 *
 * @param api is the key's space in the JSON API
 */
public record S3(TestServer server, Http api, String accessKey, String secretKey) {
    public static final String SETTING = "partwise.s3-api.port=0";
    private static final SdkHttpClient CONNECTIONS = Apache5HttpClient.create();

    /** A request that a test can still change. Headers are name, value, name, value. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Signed(Http http, String method, String target, byte[] body, List<String> headers) {
        public Reply send(String... more) {
            return http.send(
                    method,
                    target,
                    body,
                    Stream.concat(headers.stream(), Stream.of(more)).toArray(String[]::new));
        }

        public Signed withBody(byte[] other) {
            return new Signed(http, method, target, other, headers);
        }

        public Signed at(String other) {
            return new Signed(http, method, other, body, headers);
        }

        /** Sends the head only. */
        public Wire open(String... more) throws IOException {
            return http.open(
                    method,
                    target,
                    Stream.of(headers, List.of("Content-Length", "" + body.length), List.of(more))
                            .flatMap(List::stream)
                            .toArray(String[]::new));
        }
    }

    /** A new account that has the bucket "box". */
    public static S3 fresh() {
        return on(Guarded.server(), "");
    }

    /** The quota may be empty. */
    public static S3 on(TestServer server, Object quota) {
        return of(server, Guarded.as(server.http(), Guarded.newName(server, quota)), Map.of())
                .withBucket("box");
    }

    /** A new key with these members. */
    public static S3 of(TestServer server, Http account, Map<String, String> members) {
        Reply key = account.postJson("/api/s3-keys", members).expect(201);
        return new S3(
                server,
                members.containsKey("space") ? account.with("Partwise-Space", members.get("space")) : account,
                key.at("/access_key"),
                key.at("/secret_key"));
    }

    public S3 withBucket(String name) {
        send("PUT", "/" + name, "").expect(200);
        return this;
    }

    /** The same key at another node, or after a restart. */
    public S3 at(TestServer other) {
        return new S3(other, api, accessKey, secretKey);
    }

    public Http http() {
        return new Http("http://127.0.0.1:" + server.bean(S3Server.class).port());
    }

    public Drive drive() {
        return new Drive(api);
    }

    public S3Client sdk() {
        return S3Client.builder()
                .httpClient(CONNECTIONS)
                .endpointOverride(URI.create(http().base()))
                .forcePathStyle(true)
                .region(Region.EU_WEST_1)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create(accessKey, secretKey)))
                .overrideConfiguration(all -> all.retryStrategy(AwsRetryStrategy.doNotRetry()))
                .build();
    }

    /** The URL may name any scheme and host. The request goes to the server all the same. */
    public Signed sign(
            String method,
            String url,
            byte[] body,
            Consumer<SignRequest.Builder<AwsCredentialsIdentity>> options,
            String... headers) {
        SdkHttpRequest.Builder request = SdkHttpRequest.builder()
                .method(SdkHttpMethod.fromValue(method))
                .uri(URI.create(url.startsWith("/") ? http().base() + url : url));
        for (int i = 0; i < headers.length; i += 2) {
            request.putHeader(headers[i], headers[i + 1]);
        }
        SignedRequest signed = AwsV4HttpSigner.create()
                .sign(signing -> options.accept(signing.identity(AwsCredentialsIdentity.create(accessKey, secretKey))
                        .request(request.build())
                        .payload(ContentStreamProvider.fromByteArrayUnsafe(body))
                        .putProperty(HttpSigner.SIGNING_CLOCK, server.bean(TestClock.class))
                        .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
                        .putProperty(AwsV4HttpSigner.REGION_NAME, "anywhere")
                        .putProperty(AwsV4HttpSigner.DOUBLE_URL_ENCODE, false)
                        .putProperty(AwsV4HttpSigner.NORMALIZE_PATH, false)));
        List<String> all = new ArrayList<>();
        signed.request().forEachHeader((name, values) -> {
            if (!name.matches("Host|Content-Length")) {
                all.addAll(List.of(name, String.join(",", values)));
            }
        });
        String target = signed.request().encodedPath()
                + signed.request().encodedQueryParameters().map("?"::concat).orElse("");
        try (InputStream payload = signed.payload().orElseThrow().newStream()) {
            return new Signed(http(), method, target, payload.readAllBytes(), all);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The signature of a text under Signature Version 4, for what the SDK's signer does not sign. */
    public String signature(String scope, String text) {
        byte[] key = ("AWS4" + secretKey).getBytes(UTF_8);
        for (String step : scope.split("/", -1)) {
            key = new HmacUtils(HmacAlgorithms.HMAC_SHA_256, key).hmac(step);
        }
        return new HmacUtils(HmacAlgorithms.HMAC_SHA_256, key).hmacHex(text);
    }

    public Signed sign(String method, String url, String body, String... headers) {
        return sign(method, url, body.getBytes(UTF_8), options -> {}, headers);
    }

    public Reply send(String method, String target, String body, String... headers) {
        return sign(method, target, body, headers).send();
    }

    public Reply get(String target, String... headers) {
        return send("GET", target, "", headers);
    }

    /** The path is the bucket and the key, not yet encoded. */
    public Reply put(String path, String content, String... headers) {
        return send("PUT", "/" + Drive.escape(path), content, headers);
    }

    public String read(String path) {
        return get("/" + Drive.escape(path)).expect(200).text();
    }

    public Reply delete(String path, String... headers) {
        return send("DELETE", "/" + Drive.escape(path), "", headers);
    }

    public List<String> keys(String bucket) {
        return texts(get("/" + Drive.escape(bucket) + "?list-type=2").expect(200), "Key");
    }

    /** Begins a multipart upload, and returns its URL. */
    public String begin(String path, String... headers) {
        String target = "/" + Drive.escape(path);
        return target + "?uploadId="
                + texts(send("POST", target + "?uploads", "", headers).expect(200), "UploadId")
                        .get(0);
    }

    public Reply putPart(String upload, int number, String content, String... headers) {
        return send("PUT", upload + "&partNumber=" + number, content, headers);
    }

    /** The body that completes an upload with the parts 1, 2 and so on. */
    public static String partList(String... contents) {
        return IntStream.range(0, contents.length)
                .mapToObj(i ->
                        "<Part><PartNumber>%d</PartNumber><ETag>%s</ETag></Part>".formatted(i + 1, etag(contents[i])))
                .collect(Collectors.joining("", "<CompleteMultipartUpload>", "</CompleteMultipartUpload>"));
    }

    public static String etag(String content) {
        return "\"" + DigestUtils.md5Hex(content) + '"';
    }

    /** The texts of all elements with that name. */
    public static List<String> texts(Reply reply, String element) {
        NodeList found = Dav.parse(reply.bytes()).getElementsByTagName(element);
        return IntStream.range(0, found.getLength())
                .mapToObj(i -> found.item(i).getTextContent())
                .toList();
    }

    /** Checks that this is S3's error document with that code, and returns its message. */
    public static String refused(Reply reply, int status, String code) {
        assertThat(texts(reply.expect(status), "Code")).as(reply::text).containsExactly(code);
        return texts(reply, "Message").get(0);
    }
}
