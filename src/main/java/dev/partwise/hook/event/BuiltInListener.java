package dev.partwise.hook.event;

import java.io.IOException;

/** A listener that is part of the server. It receives what was added to {@link DeliveryBatches} under its name. */
public interface BuiltInListener {
    String name();

    /** If false, this node delivers nothing to it. Its deliveries wait, or another node takes them. */
    boolean isReady();

    /** Returns once the event is delivered. Any exception but {@link PermanentFailureException} causes a retry. */
    void deliver(String eventId, String json) throws IOException;
}
