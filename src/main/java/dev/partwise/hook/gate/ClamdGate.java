package dev.partwise.hook.gate;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.partwise.platform.error.Problem;
import dev.partwise.upload.commit.Gate;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;

/** Streams each file to ClamAV's daemon with INSTREAM. Only the answer "OK" passes. */
final class ClamdGate implements Gate {
    private static final Pattern HOST_AND_PORT = Pattern.compile("(.+):(\\d{1,5})");
    private static final int CHUNK = 64 * 1024;
    private static final int MAX_RESPONSE_LENGTH = 1024;

    private final Supplier<SocketAddress> address;
    private final Duration timeout;

    ClamdGate(String where, Duration timeout) {
        Matcher tcp = HOST_AND_PORT.matcher(where);
        if (where.startsWith("/")) {
            this.address = () -> UnixDomainSocketAddress.of(where);
        } else if (tcp.matches() && Integer.parseInt(tcp.group(2)) <= 0xffff) {
            String host = tcp.group(1);
            int port = Integer.parseInt(tcp.group(2));
            this.address = () -> new InetSocketAddress(host, port);
        } else {
            throw new IllegalArgumentException("clamd must be HOST:PORT or the absolute path of a socket");
        }
        this.timeout = timeout;
    }

    @Override
    public void check(Pending pending) throws IOException {
        for (int i = 0; i < pending.upload().files().size(); i++) {
            String name = Problem.quote(pending.upload().files().get(i).path());
            String response;
            try (InputStream content = pending.open(i)) {
                response = scan(content);
            }
            if (response.endsWith(" FOUND")) {
                throw Gates.rejected("the virus scanner found " + response.replaceAll("^stream: | FOUND$", "")
                        + " in the file " + name + ".");
            }
            if (response.contains("size limit exceeded")) {
                throw Gates.rejected(
                        "the file " + name + " is too large for the virus scanner (clamd's StreamMaxLength).");
            }
            if (!response.equals("stream: OK")) {
                throw new IOException("clamd answered " + Problem.quote(response));
            }
        }
    }

    private String scan(InputStream content) throws IOException {
        SocketAddress target = address.get();
        CompletableFuture<Boolean> scanned = new CompletableFuture<>();
        try (SocketChannel socket = target instanceof InetSocketAddress
                ? SocketChannel.open()
                : SocketChannel.open(StandardProtocolFamily.UNIX)) {
            // Closing the socket is the only way to end a blocked write.
            var unused = scanned.completeOnTimeout(false, timeout.toMillis(), TimeUnit.MILLISECONDS)
                    .thenRun(() -> IOUtils.closeQuietly(socket));
            socket.connect(target);
            boolean sent = send(content, Channels.newOutputStream(socket));
            String response = readResponse(Channels.newInputStream(socket));
            return sent || !response.endsWith("OK") ? response : "OK, before it had the whole file";
        } catch (ClosedChannelException e) {
            throw new IOException("clamd did not finish within " + timeout.toMillis() + " ms", e);
        } catch (UnresolvedAddressException e) {
            throw new IOException("clamd's host is unknown", e);
        } finally {
            scanned.complete(true);
        }
    }

    /** Returns false if clamd closed the connection first, as it does when the stream is too long. */
    private static boolean send(InputStream content, OutputStream out) throws IOException {
        out.write("zINSTREAM\0".getBytes(US_ASCII));
        ByteBuffer chunk = ByteBuffer.allocate(Integer.BYTES + CHUNK);
        int length;
        do {
            length = content.readNBytes(chunk.array(), Integer.BYTES, CHUNK);
            try {
                out.write(chunk.putInt(0, length).array(), 0, Integer.BYTES + length);
            } catch (IOException hungUp) {
                return false;
            }
        } while (length > 0);
        return true;
    }

    private static String readResponse(InputStream in) throws IOException {
        StringBuilder response = new StringBuilder();
        for (int b = in.read(); b > 0 && response.length() < MAX_RESPONSE_LENGTH; b = in.read()) {
            response.append((char) b);
        }
        return response.toString().strip();
    }
}
