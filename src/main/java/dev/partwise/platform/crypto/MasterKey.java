package dev.partwise.platform.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.crypto.tink.Aead;
import com.google.crypto.tink.StreamingAead;
import com.google.crypto.tink.subtle.AesGcmHkdfStreaming;
import com.google.crypto.tink.subtle.AesGcmJce;
import com.google.crypto.tink.subtle.Hkdf;
import com.google.crypto.tink.subtle.Random;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.SeekableByteChannel;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.Locale;
import java.util.Optional;
import org.apache.commons.codec.binary.Base32;

/**
 * Encrypts and decrypts with one key. Every stream has its own random salt and nonces, and has a name as associated
 * data, so streams cannot be swapped. The constants here are part of the stored format.
 */
public final class MasterKey {
    public static final int BYTES = 32;
    public static final int ID_LENGTH = 8;

    /** Tink's salt and nonce prefix, which count towards the first segment. */
    public static final int HEADER = 40;

    /** The encrypted size of a segment. Each stream buffers two, and a thousand streams may be open. */
    public static final int SEGMENT = 16 * 1024;

    private static final int TAG = 16;
    private static final String HASH = "HmacSha256";

    private final String id;
    private final StreamingAead streams;
    private final Aead texts;

    MasterKey(byte[] secret, int segment) {
        try {
            this.id = new Base32()
                    .encodeToString(derive(secret, "id"))
                    .substring(0, ID_LENGTH)
                    .toLowerCase(Locale.ROOT);
            this.streams = new AesGcmHkdfStreaming(derive(secret, "streams"), HASH, BYTES, segment, 0);
            this.texts = new AesGcmJce(derive(secret, "texts"));
        } catch (GeneralSecurityException e) {
            throw unavailable(e);
        }
    }

    /** A key for data that no later process has to read. */
    public static MasterKey random() {
        return new MasterKey(Random.randBytes(BYTES), SEGMENT);
    }

    private static byte[] derive(byte[] secret, String use) throws GeneralSecurityException {
        return Hkdf.computeHkdf(HASH, secret, null, ("Partwise " + use).getBytes(UTF_8), BYTES);
    }

    private static IllegalStateException unavailable(GeneralSecurityException cause) {
        return new IllegalStateException("This Java cannot encrypt with AES-256", cause);
    }

    /** Identifies the key without revealing anything about it. */
    public String id() {
        return id;
    }

    /** The output is complete only when the stream is closed, which also closes the target. */
    public OutputStream encrypt(OutputStream target, String name) throws IOException {
        try {
            return streams.newEncryptingStream(target, name.getBytes(UTF_8));
        } catch (GeneralSecurityException e) {
            throw unavailable(e);
        }
    }

    public InputStream decrypt(InputStream stored, String name) throws IOException {
        try {
            return streams.newDecryptingStream(stored, name.getBytes(UTF_8));
        } catch (GeneralSecurityException e) {
            throw unavailable(e);
        }
    }

    /** Reads the header, and then only the segments that are asked for. */
    public SeekableByteChannel decrypt(SeekableByteChannel stored, String name) throws IOException {
        try {
            return streams.newSeekableDecryptingChannel(stored, name.getBytes(UTF_8));
        } catch (GeneralSecurityException e) {
            throw unavailable(e);
        }
    }

    /** Encrypts a few bytes to text that is safe in any header. */
    public String encryptToText(byte[] plain, String name) {
        try {
            return Base64.getUrlEncoder().withoutPadding().encodeToString(texts.encrypt(plain, name.getBytes(UTF_8)));
        } catch (GeneralSecurityException e) {
            throw unavailable(e);
        }
    }

    /** Empty if the text was changed, or was encrypted under another name. */
    public Optional<byte[]> decryptText(String text, String name) {
        try {
            return Optional.of(texts.decrypt(Base64.getUrlDecoder().decode(text), name.getBytes(UTF_8)));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    /** The plaintext size of a stream with this stored size. */
    static long plainSize(long stored) {
        return Math.max(0, stored - HEADER - TAG * ((stored + SEGMENT - 1) / SEGMENT));
    }

    /** The stored size of a stream with this plaintext size. */
    static long storedSize(long plain) {
        return plain + HEADER + TAG * ((plain + HEADER - 1) / (SEGMENT - TAG) + 1);
    }

    /** The stored offset of the segment that holds this byte of plaintext. */
    public static long segmentOf(long position) {
        return (position + HEADER) / (SEGMENT - TAG) * SEGMENT;
    }
}
