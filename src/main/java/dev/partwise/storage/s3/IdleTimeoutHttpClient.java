package dev.partwise.storage.s3;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.partwise.platform.io.BlockInput;
import dev.partwise.platform.io.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.input.ProxyInputStream;
import software.amazon.awssdk.core.exception.NonRetryableException;
import software.amazon.awssdk.http.AbortableInputStream;
import software.amazon.awssdk.http.ExecutableHttpRequest;
import software.amazon.awssdk.http.HttpExecuteRequest;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.SdkHttpRequest;

/**
 * Aborts a request that transfers no byte within the timeout. The SDK's timeouts do not fit: the call timeouts cut off
 * a large body that is still moving, and the socket timeout does not cover a blocked write.
 *
 * <p>A call is retried once. If the store has sent no response at all meanwhile, requests then fail immediately for
 * half the timeout, so that a client does not wait again for the clean-up or for each of its files.
 */
final class IdleTimeoutHttpClient implements SdkHttpClient {
    private final SdkHttpClient http;
    private final long timeout;
    private final Ticker ticker;
    private final Set<Attempt> waiting = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService watchdog =
            Executors.newSingleThreadScheduledExecutor(Threads.daemons("s3-watch-"));

    private volatile long lastResponseAt;
    private volatile long failFastUntil;

    @SuppressWarnings("FutureReturnValueIgnored")
    IdleTimeoutHttpClient(SdkHttpClient http, Duration timeout, Ticker ticker) {
        this.http = http;
        this.timeout = timeout.toNanos();
        this.ticker = ticker;
        this.lastResponseAt = ticker.read();
        this.failFastUntil = lastResponseAt;
        watchdog.scheduleWithFixedDelay(this::abortStalled, 0, this.timeout / 50, TimeUnit.NANOSECONDS);
    }

    private void abortStalled() {
        long now = ticker.read();
        waiting.forEach(attempt -> attempt.endIfStalled(now));
    }

    /** A store may be silent for longer while it deletes a thousand objects or joins many parts. */
    private long idleLimit(SdkHttpRequest request) {
        if (!request.method().name().equals("POST")) {
            return timeout;
        }
        if (request.rawQueryParameters().containsKey("uploadId")) {
            // The body names each part in about 100 bytes, so this is one timeout for ten parts.
            long listed = request.firstMatchingHeader("Content-Length")
                    .map(Long::valueOf)
                    .orElse(0L);
            return timeout * (3 + listed / 1000);
        }
        return request.rawQueryParameters().containsKey("delete") ? 3 * timeout : timeout;
    }

    @Override
    public ExecutableHttpRequest prepareRequest(HttpExecuteRequest request) {
        if (failFastUntil - ticker.read() > 0) {
            throw NonRetryableException.create("Not sent, because a request to the store has just timed out");
        }
        return new Attempt(request);
    }

    @Override
    public String clientName() {
        return http.clientName();
    }

    @Override
    public void close() {
        watchdog.shutdownNow();
        http.close();
    }

    private final class Attempt implements ExecutableHttpRequest {
        private final ExecutableHttpRequest exchange;
        private final boolean first;
        private volatile long idleLimit;
        private volatile long lastProgressAt;
        private volatile boolean stalled;

        Attempt(HttpExecuteRequest request) {
            this.idleLimit = idleLimit(request.httpRequest());
            HttpExecuteRequest.Builder watched = HttpExecuteRequest.builder().request(request.httpRequest());
            request.metricCollector().ifPresent(watched::metricCollector);
            request.contentStreamProvider()
                    .ifPresent(body -> watched.contentStreamProvider(() -> new Sent(body.newStream())));
            this.exchange = http.prepareRequest(watched.build());
            this.first = request.httpRequest()
                    .firstMatchingHeader("amz-sdk-request")
                    .orElse("")
                    .contains("attempt=1;");
        }

        @Override
        public HttpExecuteResponse call() throws IOException {
            HttpExecuteResponse response = waitFor(exchange::call, first);
            lastResponseAt = ticker.read();
            return HttpExecuteResponse.builder()
                    .response(response.httpResponse())
                    .responseBody(response.responseBody()
                            .map(body -> AbortableInputStream.create(new Received(body), body))
                            .orElse(null))
                    .build();
        }

        /** Only time in this method counts, so a download may pause for as long as its client does. */
        private <T> T waitFor(IOSupplier<T> step, boolean mayRetry) throws IOException {
            lastProgressAt = ticker.read();
            waiting.add(this);
            try {
                return step.get();
            } catch (IOException | RuntimeException e) {
                if (!stalled) {
                    throw e;
                }
                String message = "The store did not respond for " + idleLimit / 1_000_000 + " ms (partwise.s3.timeout)";
                if (mayRetry) {
                    throw new SocketTimeoutException(message);
                }
                long now = ticker.read();
                if (now - lastResponseAt > timeout) {
                    failFastUntil = now + timeout / 2;
                }
                throw NonRetryableException.create(message);
            } finally {
                waiting.remove(this);
            }
        }

        void endIfStalled(long now) {
            if (now - lastProgressAt > idleLimit) {
                stalled = true;
                abort();
            }
        }

        @Override
        public void abort() {
            exchange.abort();
        }

        /**
         * The SDK reads more only when the socket has accepted the previous bytes. On a slow link the buffers take long
         * to drain, so the timeout grows with the time that the body has been sending.
         */
        private final class Sent extends ProxyInputStream {
            private final long baseLimit = idleLimit;
            private long reads;
            private long began;

            Sent(InputStream body) {
                super(body);
            }

            @Override
            protected void afterRead(int count) {
                long now = ticker.read();
                if (reads++ == 0) {
                    began = now;
                }
                idleLimit = baseLimit + Math.min(2 * (now - began), 5 * timeout);
                lastProgressAt = now;
            }
        }

        private final class Received extends BlockInput {
            private final InputStream body;

            Received(InputStream body) {
                this.body = body;
            }

            @Override
            protected int readBlock(byte[] target, int offset, int length) throws IOException {
                return waitFor(() -> body.read(target, offset, length), first);
            }

            /** Closing reads what is left. */
            @Override
            public void close() throws IOException {
                waitFor(
                        () -> {
                            body.close();
                            return true;
                        },
                        true);
            }
        }
    }
}
