package dev.partwise.hook.callout;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Posts JSON to one URL, signed according to Standard Webhooks. Redirects are not followed. */
public final class Webhook {
    private static final Logger log = LoggerFactory.getLogger(Webhook.class);
    private static final int MAX_BODY_BYTES = 4096;

    private final HttpClient client;
    private final URI url;
    private final List<byte[]> keys;
    private final Duration timeout;

    /** The receiver's status and the start of its body. */
    public record Response(int status, java.net.http.HttpHeaders headers, String body) {
        public boolean isSuccess() {
            return status / 100 == 2;
        }

        public String describe() {
            return ("HTTP " + status + " " + body).strip();
        }
    }

    /**
     * Checks the settings.
     *
     * @param secrets one secret, or several separated by spaces while one is being rotated
     */
    public Webhook(URI url, @Nullable String secrets, Duration timeout) {
        if (url.getHost() == null || !String.valueOf(url.getScheme()).matches("https?") || url.getUserInfo() != null) {
            throw new IllegalArgumentException("url must start with http:// or https:// and contain no user name");
        }
        this.url = url;
        this.timeout = timeout;
        this.keys = secrets == null
                ? List.of()
                : Stream.of(secrets.strip().split("\\s+")).map(Webhook::key).toList();
        this.client = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(timeout)
                .build();
        if (keys.isEmpty()) {
            log.warn("Calls to {} are not signed, because it has no secret", this);
        }
    }

    private static byte[] key(String secret) {
        String base64 = secret.replaceFirst("^whsec_", "");
        if (!base64.matches("[A-Za-z0-9+/]{2,}={0,2}")) {
            throw new IllegalArgumentException(
                    "secret must be whsec_ and then base64. Create one with: echo whsec_$(openssl rand -base64 32)");
        }
        return Base64.getDecoder().decode(base64);
    }

    /** The timeout covers the whole exchange. Once a status has arrived, it counts even if the body stalls or fails. */
    public Response post(String id, String json) throws IOException {
        String timestamp = Long.toString(Instant.now().getEpochSecond());
        HttpRequest.Builder request = HttpRequest.newBuilder(url)
                .header("Content-Type", "application/json")
                .header("User-Agent", "Partwise")
                .header("webhook-id", id)
                .header("webhook-timestamp", timestamp)
                .POST(HttpRequest.BodyPublishers.ofString(json));
        if (!keys.isEmpty()) {
            request.header("webhook-signature", sign(id + "." + timestamp + "." + json));
        }
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        AtomicReference<HttpResponse.@Nullable ResponseInfo> head = new AtomicReference<>();
        Future<HttpResponse<Void>> call = client.sendAsync(request.build(), arrived -> {
            head.set(arrived);
            return HttpResponse.BodySubscribers.ofByteArrayConsumer(piece -> piece.ifPresent(
                    bytes -> body.write(bytes, 0, Math.min(bytes.length, MAX_BODY_BYTES - body.size()))));
        });
        try {
            HttpResponse<Void> response = call.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
            return new Response(response.statusCode(), response.headers(), body.toString(UTF_8));
        } catch (TimeoutException | ExecutionException e) {
            HttpResponse.ResponseInfo arrived = head.get();
            if (arrived == null) {
                throw new IOException(describe(e), e);
            }
            return new Response(arrived.statusCode(), arrived.headers(), body.toString(UTF_8));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("the server is stopping", e);
        } finally {
            call.cancel(true);
        }
    }

    private String describe(Exception failure) {
        if (failure instanceof TimeoutException) {
            return "no response within " + timeout.toMillis() + " ms";
        }
        return failure.getCause() instanceof ConnectException ? "cannot connect" : String.valueOf(failure.getMessage());
    }

    private String sign(String content) {
        return keys.stream()
                .map(key -> new HmacUtils(HmacAlgorithms.HMAC_SHA_256, key).hmac(content))
                .map(mac -> "v1," + Base64.getEncoder().encodeToString(mac))
                .collect(Collectors.joining(" "));
    }

    /** Leaves out the query, which may contain a credential. */
    @Override
    public String toString() {
        return url.getScheme() + "://" + url.getRawAuthority() + url.getRawPath();
    }
}
