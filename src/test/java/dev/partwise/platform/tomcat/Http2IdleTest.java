package dev.partwise.platform.tomcat;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Json;
import dev.partwise.support.TestServer;
import dev.partwise.support.Wire;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class Http2IdleTest {
    private static final byte[] PIECE = new byte[2000];

    private static TestServer server;

    @BeforeAll
    static void start() {
        server = TestServer.start("server.http2.enabled=true", "partwise.limits.idle-timeout=2s");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aStalledUploadIsToldWhatItIsToldOverHttp1() throws IOException {
        try (Wire plain = server.http()
                        .open("PUT", "/files/stalled.bin", "Content-Length", "9000")
                        .send(PIECE);
                Call call = new Call("PUT", "/files/stalled.bin")) {
            call.send(PIECE, false);

            JsonNode problem = Json.parse(call.reply().toString(UTF_8));
            assertThat(problem.path("code").asString()).isEqualTo("truncated_body");
            assertThat(plain.reply())
                    .contains(
                            "partwise.limits.idle-timeout",
                            problem.path("detail").asString());
        }
        server.http().get("/files/stalled.bin").expect(404);
    }

    @Test
    void aSlowUploadThatKeepsMovingOutlastsTheTimeout() throws Exception {
        try (Call call = new Call("PUT", "/files/slow.bin")) {
            for (int i = 1; i <= 6; i++) {
                Thread.sleep(500);
                call.send(PIECE, i == 6);
            }
            call.reply();
        }
        assertThat(server.http().get("/files/slow.bin").expect(200).bytes()).hasSize(6 * PIECE.length);
    }

    @Test
    void aDownloadThatIsNotTakenIsCutOff() throws IOException {
        server.http().store("large.bin", new byte[1_000_000]);
        try (Call call = new Call("GET", "/files/large.bin")) {
            assertThat(call.reply().size()).isEqualTo(Call.WINDOW);
        }
    }

    /** One request, frame by frame, since clients hide a stall. It never widens the window for the reply. */
    private static final class Call implements AutoCloseable {
        static final int WINDOW = 65_535;

        private static final int DATA = 0;
        private static final int HEADERS = 1;
        private static final int RST_STREAM = 3;
        private static final int SETTINGS = 4;

        private static final int END_STREAM = 1;
        private static final int END_HEADERS = 4;

        private final Socket socket = new Socket(
                InetAddress.getLoopbackAddress(),
                URI.create(server.http().base()).getPort());
        private final DataOutputStream out = new DataOutputStream(socket.getOutputStream());

        Call(String method, String path) throws IOException {
            // Less than the 20 seconds after which Tomcat gives a stream up by default.
            socket.setSoTimeout(12_000);
            out.write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(US_ASCII));
            frame(SETTINGS, 0, 0, new byte[0]);
            StringBuilder block = new StringBuilder();
            Map.of(":method", method, ":scheme", "http", ":authority", "localhost", ":path", path)
                    .forEach((name, value) -> block.append('\0')
                            .append((char) name.length())
                            .append(name)
                            .append((char) value.length())
                            .append(value));
            frame(
                    HEADERS,
                    END_HEADERS | (method.equals("GET") ? END_STREAM : 0),
                    1,
                    block.toString().getBytes(US_ASCII));
        }

        void send(byte[] bytes, boolean last) throws IOException {
            frame(DATA, last ? END_STREAM : 0, 1, bytes);
        }

        private void frame(int type, int flags, int stream, byte[] payload) throws IOException {
            out.writeInt(payload.length << 8 | type);
            out.writeByte(flags);
            out.writeInt(stream);
            out.write(payload);
        }

        /** The reply's body, once the server has ended the stream, reset it or hung up. */
        ByteArrayOutputStream reply() throws IOException {
            DataInputStream in = new DataInputStream(socket.getInputStream());
            ByteArrayOutputStream body = new ByteArrayOutputStream();
            for (byte[] head = in.readNBytes(4); head.length > 0; head = in.readNBytes(4)) {
                int lengthAndType = ByteBuffer.wrap(head).getInt();
                int type = lengthAndType & 0xff;
                int flags = in.readByte();
                int stream = in.readInt();
                byte[] payload = in.readNBytes(lengthAndType >>> 8);
                if (type == DATA) {
                    body.write(payload);
                }
                if (type == RST_STREAM || (stream == 1 && (flags & END_STREAM) != 0)) {
                    break;
                }
            }
            return body;
        }

        @Override
        public void close() throws IOException {
            socket.close();
        }
    }
}
