package dev.partwise.hook.event;

import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.settings.HookSettings;
import dev.partwise.platform.settings.Settings;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Stores each event for the listeners that want it, and runs their delivery workers. */
@Component
final class Outbox implements Events.Recorder, SmartLifecycle {
    private static final Logger log = LoggerFactory.getLogger(Outbox.class);

    private final List<DeliveryWorker> workers;
    private final List<DeliveryWorker> builtInWorkers;
    private final Deliveries deliveries;
    private final JsonMapper json;
    private final List<Thread> threads = new ArrayList<>();

    Outbox(
            Settings settings,
            DataFolder folder,
            Deliveries deliveries,
            JsonMapper json,
            List<BuiltInListener> builtIn,
            Clock clock) {
        Set<String> names = new HashSet<>();
        this.workers = HookSettings.build("listeners", settings.hooks().listeners(), spec -> {
            Listener listener = Listener.of(spec, folder);
            if (!names.add(listener.name())) {
                throw new IllegalArgumentException(
                        "an earlier one has the same name or target. Give each its own name");
            }
            return new DeliveryWorker(listener, deliveries, clock);
        });
        this.builtInWorkers = builtIn.stream()
                .filter(BuiltInListener::isReady)
                .map(listener -> new DeliveryWorker(Listener.of(listener), deliveries, clock))
                .toList();
        this.deliveries = deliveries;
        this.json = json;
        builtIn.forEach(listener -> names.add(listener.name()));
        deliveries.listenersWithBacklog().stream()
                .filter(name -> !names.contains(name))
                .forEach(name -> log.warn(
                        "Events are waiting for the listener \"{}\", which this node does not have. If its target has changed, give the new listener this name in partwise.hooks.listeners",
                        name));
    }

    @Override
    public void record(Event event) {
        List<DeliveryWorker> interested = workers.stream()
                .filter(worker -> worker.listener().wants(event))
                .toList();
        if (interested.isEmpty()) {
            return;
        }
        String id = "evt_" + Ids.next();
        String payload = json.writeValueAsString(event);
        for (DeliveryWorker worker : interested) {
            deliveries.add(worker, id, event, payload);
        }
    }

    @Override
    public boolean wants(String type, String space) {
        return workers.stream().anyMatch(worker -> worker.listener().wants(type, space));
    }

    @Override
    public void start() {
        Stream.concat(workers.stream(), builtInWorkers.stream())
                .forEach(worker -> threads.add(new Thread(worker, "listener-" + threads.size())));
        threads.forEach(Thread::start);
    }

    @Override
    public void stop() {
        threads.forEach(Thread::interrupt);
        try {
            for (Thread thread : threads) {
                thread.join(5000);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        threads.clear();
    }

    @Override
    public boolean isRunning() {
        return !threads.isEmpty();
    }

    /** Stops after the web server, whose last uploads still cause events. */
    @Override
    public int getPhase() {
        return 0;
    }
}
