package dev.partwise.platform.crypto;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a blob is cut into encrypted streams, which its key alone tells. Most blobs are one stream, bound to their key. One
 * whose key has a chain's name has a stream for each MiB, bound to that name and its place. So it can grow by whole
 * streams, and get a second key with the same name. This is part of the stored format.
 *
 * @param plain the content of each stream but the last
 * @param stored what such a stream takes
 */
public record CipherStreams(String name, long plain, long stored) {
    /** No id has this character. */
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

    /** What the stream with this number, from 0, is bound to. */
    public String nameOf(long number) {
        return isChain() ? name + " " + number : name;
    }

    /** The size of the content of a blob that takes this much. */
    public long contentOf(long size) {
        return size / stored * plain + MasterKey.plainSize(size % stored);
    }

    /** What a blob with this content takes. */
    public long sizeOf(long content) {
        long fullStreams = Math.max(0, content - 1) / plain;
        return fullStreams * stored + MasterKey.storedSize(content - fullStreams * plain);
    }

    /** The most that this content takes in any blob, or the largest long. */
    public static long maxStoredSize(long content) {
        long overhead = (content / CHAINED + 1) * (MasterKey.storedSize(CHAINED) - CHAINED);
        return content + Math.min(Long.MAX_VALUE - content, overhead);
    }
}
