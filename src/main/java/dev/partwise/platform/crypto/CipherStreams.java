package dev.partwise.platform.crypto;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a blob is split into encrypted streams, as determined by its key. Most blobs are one stream with the key as
 * associated data. A key that contains a chain name means one stream per MiB, each bound to that name and its number.
 * Such a blob can grow by whole streams, and can be linked under another key with the same chain name. This is part of
 * the stored format.
 *
 * @param plain the plaintext size of each stream except the last
 * @param stored the encrypted size of such a stream
 */
public record CipherStreams(String name, long plain, long stored) {
    /** Starts a chain name in a key. Ids never contain this character. */
    public static final String CHAIN = "1";

    public static final int NAME_LENGTH = 22;
    public static final int CHAINED = 1 << 20;
    private static final Pattern NAME = Pattern.compile(CHAIN + "[a-z2-7]{" + NAME_LENGTH + "}");

    public static CipherStreams of(String key) {
        Matcher chain = NAME.matcher(key);
        return chain.find()
                ? new CipherStreams(chain.group(), CHAINED, MasterKey.storedSize(CHAINED))
                : new CipherStreams(key, Long.MAX_VALUE, Long.MAX_VALUE);
    }

    public boolean isChain() {
        return plain == CHAINED;
    }

    /** The associated data of the stream with this number, counted from 0. */
    public String nameOf(long number) {
        return isChain() ? name + " " + number : name;
    }

    /** The plaintext size of a blob with this stored size. */
    public long contentOf(long size) {
        return size / stored * plain + MasterKey.plainSize(size % stored);
    }

    /** The stored size of a blob with this plaintext size. */
    public long sizeOf(long content) {
        long fullStreams = Math.max(0, content - 1) / plain;
        return fullStreams * stored + MasterKey.storedSize(content - fullStreams * plain);
    }

    /** An upper bound on the stored size of this much plaintext, capped at Long.MAX_VALUE. */
    public static long maxStoredSize(long content) {
        long overhead = (content / CHAINED + 1) * (MasterKey.storedSize(CHAINED) - CHAINED);
        return content + Math.min(Long.MAX_VALUE - content, overhead);
    }
}
