package dev.partwise.files.catalog;

import java.util.List;
import org.springframework.stereotype.Component;

/** Publishes each {@link Event}. Spring's own events would resolve their generic type again for every upload. */
@Component
public final class Events {
    /** Runs inside the transaction that made the change. */
    public interface Recorder {
        void record(Event event);
    }

    private final List<Recorder> recorders;

    Events(List<Recorder> recorders) {
        this.recorders = recorders;
    }

    /** Call in a transaction. */
    public void publish(Event event) {
        for (Recorder recorder : recorders) {
            recorder.record(event);
        }
    }
}
