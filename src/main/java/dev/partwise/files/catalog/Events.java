package dev.partwise.files.catalog;

import java.util.List;
import org.springframework.stereotype.Component;

/** Tells of each {@link Event}. Spring's own events would work out its generic type anew for every upload. */
@Component
public final class Events {
    /** Runs within the write that made the change. */
    public interface Recorder {
        void record(Event event);
    }

    private final List<Recorder> recorders;

    Events(List<Recorder> recorders) {
        this.recorders = recorders;
    }

    /** Within a write. */
    public void publish(Event event) {
        for (Recorder recorder : recorders) {
            recorder.record(event);
        }
    }
}
