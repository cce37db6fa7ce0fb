package dev.partwise.storage.blob;

import java.io.IOException;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What a store can tell without the catalog. */
public interface Inventory {
    /**
     * Every blob, in no order, found without changing anything. Exact only while nothing writes to the store.
     *
     * @param damage is told of what could not be read, and the walk goes on
     */
    Stream<FoundBlob> walk(Consumer<String> damage) throws IOException;

    Notes notes();
}
