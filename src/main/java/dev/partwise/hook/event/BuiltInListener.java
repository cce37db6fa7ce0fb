package dev.partwise.hook.event;

import java.io.IOException;

/** A listener that is part of the service. It gets what was given to {@link DeliveryBatches} under its name. */
public interface BuiltInListener {
    String name();

    /** While it is not, its deliveries wait, or go to another node. */
    boolean isReady();

    /** Returns once the receiver has it. After any exception but {@link PermanentFailureException} it is called again. */
    void deliver(String eventId, String json) throws IOException;
}
