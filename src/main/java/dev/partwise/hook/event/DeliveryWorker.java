package dev.partwise.hook.event;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.StringUtils;

/** Delivers events to one listener, on its own thread so that a slow listener delays no other. */
final class DeliveryWorker implements Runnable {
    private static final Logger log = LoggerFactory.getLogger(DeliveryWorker.class);
    private static final long POLL_MILLIS = 500;
    private static final int MAX_ERROR_LENGTH = 1000;

    private final Listener listener;
    private final Deliveries deliveries;
    private final Clock clock;
    private final Semaphore wakeUps = new Semaphore(0);

    DeliveryWorker(Listener listener, Deliveries deliveries, Clock clock) {
        this.clock = clock;
        this.listener = listener;
        this.deliveries = deliveries;
    }

    Listener listener() {
        return listener;
    }

    void wake() {
        wakeUps.release();
    }

    @Override
    public void run() {
        try {
            while (!Thread.currentThread().isInterrupted()) {
                boolean woken = wakeUps.tryAcquire(POLL_MILLIS, TimeUnit.MILLISECONDS);
                wakeUps.drainPermits();
                try {
                    if (woken || deliveries.anyDue(listener.name())) {
                        deliverDue();
                    }
                } catch (RuntimeException e) {
                    log.warn("Deliveries to {} are paused by a database error: {}", listener.name(), e.toString());
                    Thread.sleep(POLL_MILLIS * 10);
                }
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        }
    }

    private void deliverDue() {
        List<Deliveries.Delivery> claimed;
        do {
            claimed = deliveries.claim(listener.name());
            for (Deliveries.Delivery delivery : claimed) {
                if (Thread.currentThread().isInterrupted()) {
                    return;
                }
                deliveries.payload(delivery).ifPresent(json -> deliver(delivery, json));
            }
        } while (!claimed.isEmpty());
    }

    private void deliver(Deliveries.Delivery delivery, String json) {
        try {
            listener.sink().deliver(delivery.eventId(), json);
        } catch (PostponedException e) {
            deliveries.postpone(delivery, String.valueOf(e.getMessage()));
            return;
        } catch (IOException | RuntimeException e) {
            if (!Thread.currentThread().isInterrupted()) {
                String error = StringUtils.truncate(
                        requireNonNullElse(e.getMessage(), e.toString()).replaceAll("\\p{Cc}+", " "), MAX_ERROR_LENGTH);
                log.warn("Delivery to {} failed for the event {}: {}", listener.name(), delivery.eventId(), error);
                deliveries.failed(
                        delivery,
                        error,
                        listener.nextAttempt(clock.millis(), delivery.attempts() + 1, e),
                        listener.spec().giveUpAfter());
            }
            return;
        }
        deliveries.delete(delivery.id());
    }
}
