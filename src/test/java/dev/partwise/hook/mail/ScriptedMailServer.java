package dev.partwise.hook.mail;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** An SMTP server on loopback that takes every mail, except that it ends each connection at one step with a reset. */
final class ScriptedMailServer implements AutoCloseable {
    private static final Map<String, String> USUAL = Map.of(
            "GREETING", "220 hello", "EHLO", "250-hello\r\n250 AUTH PLAIN", "AUTH", "235 ok", "DATA", "354 go on");

    private final ServerSocket listening = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
    private final AtomicInteger connections = new AtomicInteger();
    private volatile String lastStep = "QUIT";
    private volatile String lastReply = "221 bye";

    ScriptedMailServer() throws IOException {
        new Thread(this::serve, "scripted-smtp").start();
    }

    int port() {
        return listening.getLocalPort();
    }

    /**
     * Counts connections from zero again.
     *
     * @param step GREETING, a command, or "." for the end of the mail
     * @param reply empty for none
     */
    void endAt(String step, String reply) {
        lastStep = step;
        lastReply = reply;
        connections.set(0);
    }

    int connections() {
        return connections.get();
    }

    private void serve() {
        while (!listening.isClosed()) {
            try (Socket client = listening.accept()) {
                connections.incrementAndGet();
                client.setSoLinger(true, 0);
                client.setTcpNoDelay(true);
                talk(client);
            } catch (IOException hungUp) {
                // The next connection starts afresh.
            }
        }
    }

    private void talk(Socket client) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(client.getInputStream(), ISO_8859_1));
        String step = "GREETING";
        while (!step.equals(lastStep)) {
            client.getOutputStream().write((USUAL.getOrDefault(step, "250 ok") + "\r\n").getBytes(ISO_8859_1));
            String line = in.readLine();
            while (step.equals("DATA") && line != null && !line.equals(".")) {
                line = in.readLine();
            }
            if (line == null) {
                return;
            }
            step = line.split(" ", 2)[0];
        }
        if (!lastReply.isEmpty()) {
            client.getOutputStream().write((lastReply + "\r\n").getBytes(ISO_8859_1));
        }
        if (step.equals("GREETING")) {
            // A reset this early could fail the client's connect, before it has read anything.
            in.readLine();
        }
    }

    @Override
    public void close() throws IOException {
        listening.close();
    }
}
