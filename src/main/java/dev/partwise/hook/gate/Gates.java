package dev.partwise.hook.gate;

import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Upload;
import dev.partwise.hook.callout.Command;
import dev.partwise.hook.callout.Webhook;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.settings.HookSettings;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.commit.Gate;
import java.io.IOException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;
import org.springframework.util.StringUtils;
import tools.jackson.databind.json.JsonMapper;

/** Runs all configured gates in order. If one cannot decide, the upload fails with 503 instead of passing. */
@Component
final class Gates implements Gate {
    private static final Logger log = LoggerFactory.getLogger(Gates.class);
    private static final int MAX_REASON_LENGTH = 500;

    private final List<Gate> gates;

    Gates(Settings settings, DataFolder folder, JsonMapper json) {
        this.gates = HookSettings.build("gates", settings.hooks().gates(), spec -> create(spec, folder, json));
    }

    private static Gate create(HookSettings.GateSpec spec, DataFolder folder, JsonMapper json) {
        HookSettings.requireOne(
                "allow-types or deny-types, url, command and clamd",
                !spec.allowTypes().isEmpty() || !spec.denyTypes().isEmpty(),
                spec.url() != null,
                !spec.command().isEmpty(),
                spec.clamd() != null);
        if (spec.url() != null) {
            return new UrlGate(new Webhook(spec.url(), spec.secret(), spec.timeout()), json);
        }
        if (spec.clamd() != null) {
            return new ClamdGate(spec.clamd(), spec.timeout());
        }
        return spec.command().isEmpty()
                ? new TypeGate(spec.allowTypes(), spec.denyTypes())
                : new CommandGate(new Command(spec.command(), spec.timeout(), folder), folder, json);
    }

    @Override
    public void checkType(String path, String contentType) {
        gates.forEach(gate -> gate.checkType(path, contentType));
    }

    @Override
    public void check(Pending pending) {
        for (int i = 0; i < gates.size(); i++) {
            try {
                gates.get(i).check(pending);
            } catch (IOException e) {
                log.warn("partwise.hooks.gates[{}] could not decide: {}", i, Problem.quote(e.toString(), 1000));
                throw Problem.unavailable("A check that every upload must pass is not working.");
            }
        }
    }

    /** Returns the event that a URL or command gate receives. */
    static Event pendingEvent(Upload upload, Actor actor) {
        return new Event("upload.pending", upload.createdAt(), upload.sender().owner(), actor, upload.view());
    }

    static Problem rejected(String reason) {
        String line = reason.replaceAll("[\\s\\p{Cc}]+", " ").strip();
        return ErrorCode.REJECTED.problem(
                line.isEmpty()
                        ? "The upload was refused by a check that gave no reason."
                        : "The upload was refused: " + StringUtils.truncate(line, MAX_REASON_LENGTH));
    }
}
