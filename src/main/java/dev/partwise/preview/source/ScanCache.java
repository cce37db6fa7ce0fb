package dev.partwise.preview.source;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Sized;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** Caches the results of whole-file scans, and lets concurrent callers share a running scan. */
public final class ScanCache {
    private static final int REMEMBERED_BYTES = 8 << 20;
    private static final int PER_FINDING = 2000;

    /** Holds counts, types, offsets and errors, never file content. A result that can be large implements Sized. */
    private final Cache<List<Object>, Object> findings = Caffeine.newBuilder()
            .maximumWeight(REMEMBERED_BYTES)
            .weigher((key, finding) -> PER_FINDING + (finding instanceof Sized large ? (int) large.size() : 0))
            .build();

    private final Map<List<Object>, Running> running = new ConcurrentHashMap<>();

    private static final class Running {
        final CountDownLatch over = new CountDownLatch(1);
        final AtomicInteger followers = new AtomicInteger();
        volatile @Nullable Object finding;
    }

    /** The first caller runs the scan. If it fails for a reason unrelated to the file, a waiting caller takes over. */
    <T> T once(List<Object> key, Class<T> type, ReadingScheduler.Turn turn, IOSupplier<T> pass) throws IOException {
        Object finding = findings.getIfPresent(key);
        while (finding == null) {
            Running own = new Running();
            Running other = running.putIfAbsent(key, own);
            finding = other == null ? lead(key, own, turn, pass) : follow(other, turn);
        }
        if (finding instanceof Problem refusal) {
            throw refusal;
        }
        return type.cast(finding);
    }

    private Object lead(List<Object> key, Running own, ReadingScheduler.Turn turn, IOSupplier<?> pass)
            throws IOException {
        try {
            Object finding = findings.getIfPresent(key);
            try {
                finding = finding != null ? finding : turn.forAll(() -> own.followers.get() > 0, pass);
            } catch (Problem refusal) {
                if (refusal.code() != ErrorCode.UNREADABLE && refusal.code() != ErrorCode.TOO_LARGE) {
                    throw refusal;
                }
                finding = refusal;
            }
            findings.put(key, finding);
            own.finding = finding;
            return finding;
        } finally {
            running.remove(key);
            own.over.countDown();
        }
    }

    private static @Nullable Object follow(Running other, ReadingScheduler.Turn turn) throws IOException {
        other.followers.incrementAndGet();
        try {
            turn.await(other.over::await);
            return other.finding;
        } finally {
            other.followers.decrementAndGet();
        }
    }
}
