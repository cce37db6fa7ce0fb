package dev.partwise.files.catalog;

import java.util.List;
import org.springframework.stereotype.Component;

/** Publishes each {@link Event}. Spring's own events would resolve their generic type again for every upload. */
@Component
public final class Events {
    /** Runs inside the transaction that made the change. */
    public interface Recorder {
        void record(Event event);

        /** Whether it needs the events of a delete or a restore. A large one writes none that nobody needs. */
        default boolean wants(String type, String space) {
            return false;
        }
    }

    private final List<Recorder> recorders;

    public Events(List<Recorder> recorders) {
        this.recorders = recorders;
    }

    /** Call in a transaction. */
    public void publish(Event event) {
        for (Recorder recorder : recorders) {
            recorder.record(event);
        }
    }

    public boolean isWanted(String type, String space) {
        return recorders.stream().anyMatch(recorder -> recorder.wants(type, space));
    }
}
