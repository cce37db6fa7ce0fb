package dev.partwise.protocol.s3api;

import static dev.partwise.support.S3.texts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.S3;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Compares random listings with a sorted set of keys. */
@Tag("storage")
class ListingTest {
    /** Some sort before the slash, and the last two differ in order between UTF-8 and UTF-16. */
    private static final List<String> LETTERS = List.of("a", "b", "-", "!", "0", "+", "～", "😀");

    private static final Comparator<String> BYTES =
            (a, b) -> Arrays.compareUnsigned(a.getBytes(UTF_8), b.getBytes(UTF_8));

    private final S3 s3 = S3.fresh();
    private final Random random = new Random(Long.getLong("listing.seed", 1));

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String key() {
        return Stream.generate(() -> any(LETTERS) + (random.nextInt(3) == 0 ? any(LETTERS) : ""))
                        .limit(1 + random.nextInt(3))
                        .collect(Collectors.joining("/"))
                + (random.nextInt(6) == 0 ? "/" : "");
    }

    private String startOf(String key) {
        return key.substring(0, key.offsetByCodePoints(0, random.nextInt(key.codePointCount(0, key.length()) + 1)));
    }

    /** A common prefix is marked with a star. */
    private static List<String> expected(List<String> keys, String prefix, String delimiter, String marker) {
        return keys.stream()
                .filter(key -> key.startsWith(prefix))
                .sorted(BYTES)
                .map(key -> {
                    int at = delimiter.isEmpty() ? -1 : key.indexOf(delimiter, prefix.length());
                    return at < 0 ? key : key.substring(0, at + delimiter.length()) + "*";
                })
                .filter(entry -> BYTES.compare(entry.replace("*", ""), marker) > 0)
                .distinct()
                .toList();
    }

    private static List<String> decoded(Reply page, String element) {
        return texts(page, element).stream()
                .map(text -> URLDecoder.decode(text, UTF_8))
                .toList();
    }

    private List<String> listed(boolean second, String query, String marker, int limit) {
        List<String> all = new ArrayList<>();
        String start = (second ? "&list-type=2&start-after=" : "&marker=") + Http.encode(marker);
        for (String from = start; ; ) {
            Reply page = s3.get(query + from).expect(200);
            List<String> entries = Stream.concat(
                            decoded(page, "Key").stream(),
                            decoded(page, "CommonPrefixes").stream().map(prefix -> prefix + "*"))
                    .sorted(Comparator.comparing(entry -> entry.replace("*", ""), BYTES))
                    .toList();
            assertThat(decoded(page, "Key")).isSortedAccordingTo(BYTES);
            assertThat(texts(page, "KeyCount")).isEqualTo(second ? List.of("" + entries.size()) : List.of());
            all.addAll(entries);
            if (texts(page, "IsTruncated").contains("false")) {
                assertThat(entries.size()).isBetween(from.equals(start) ? 0 : 1, limit);
                return all;
            }
            assertThat(entries).hasSize(limit);
            from = second
                    ? start + "&continuation-token="
                            + Http.encode(texts(page, "NextContinuationToken").get(0))
                    : "&marker=" + Http.encode(decoded(page, "NextMarker").get(0));
        }
    }

    @Test
    void bothVersionsListWhatASortedSetWould() {
        List<String> stored = Stream.generate(this::key).distinct().limit(40).toList();
        stored.forEach(key -> s3.put("box/" + key, "").expect(200));
        stored.subList(0, 12).forEach(key -> s3.delete("box/" + key).expect(204));
        List<String> keys = stored.subList(12, stored.size());

        for (int i = 0; i < Integer.getInteger("listing.rounds", 50); i++) {
            String prefix = random.nextBoolean() ? "" : startOf(any(stored));
            String marker = random.nextBoolean() ? "" : startOf(any(stored));
            String delimiter = any(List.of("", "/", "/", "a", "-", "b/", "/a"));
            int limit = any(List.of(2, 7, 7, 1000));
            String query = "/box?encoding-type=url&max-keys=%d&prefix=%s&delimiter=%s"
                    .formatted(limit, Http.encode(prefix), Http.encode(delimiter));
            assertThat(listed(i % 2 == 0, query, marker, limit))
                    .as("%s after %s among %s", query, marker, keys)
                    .isEqualTo(expected(keys, prefix, delimiter, marker));
        }
    }
}
