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
 * One key, and what is encrypted with it. Every stream draws its own salt and nonces, and is bound to a name, so one
 * cannot stand in for another. All the numbers here are part of the stored format.
 */
public final class MasterKey {
    public static final int BYTES = 32;
    public static final int ID_LENGTH = 8;

    /** Tink's salt and nonce prefix, which count towards the first segment. */
    public static final int HEADER = 40;

    /** As stored. A stream holds two in memory, and there may be a thousand streams. */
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

    /** For what need not outlive the process. */
    public static MasterKey random() {
        return new MasterKey(Random.randBytes(BYTES), SEGMENT);
    }

    private static byte[] derive(byte[] secret, String use) throws GeneralSecurityException {
        return Hkdf.computeHkdf(HASH, secret, null, ("Partwise " + use).getBytes(UTF_8), BYTES);
    }

    private static IllegalStateException unavailable(GeneralSecurityException cause) {
        return new IllegalStateException("This Java cannot encrypt with AES-256", cause);
    }

    /** Tells keys apart, and gives nothing of them away. */
    public String id() {
        return id;
    }

    /** The stream is whole only once it is closed, which closes the target. */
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

    /** A few bytes, as text that is safe in any header. */
    public String encryptToText(byte[] plain, String name) {
        try {
            return Base64.getUrlEncoder().withoutPadding().encodeToString(texts.encrypt(plain, name.getBytes(UTF_8)));
        } catch (GeneralSecurityException e) {
            throw unavailable(e);
        }
    }

    /** Empty if the text was changed, or made for another name. */
    public Optional<byte[]> decryptText(String text, String name) {
        try {
            return Optional.of(texts.decrypt(Base64.getUrlDecoder().decode(text), name.getBytes(UTF_8)));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    /** The size of the content of a stream that has this size. */
    static long plainSize(long stored) {
        return Math.max(0, stored - HEADER - TAG * ((stored + SEGMENT - 1) / SEGMENT));
    }

    /** The size of a stream that has this content. */
    static long storedSize(long plain) {
        return plain + HEADER + TAG * ((plain + HEADER - 1) / (SEGMENT - TAG) + 1);
    }

    /** Where the segment begins that holds this byte of the content. */
    public static long segmentOf(long position) {
        return (position + HEADER) / (SEGMENT - TAG) * SEGMENT;
    }
}
