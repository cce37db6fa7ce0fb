package dev.partwise.hook.gate;

import dev.partwise.hook.callout.Webhook;
import dev.partwise.platform.db.Ids;
import dev.partwise.upload.commit.Gate;
import java.io.IOException;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Asks a URL: 2xx accepts, a 4xx refuses unless it means "try later", and anything else is no decision. */
final class UrlGate implements Gate {
    private static final Set<Integer> TRY_LATER = Set.of(408, 429);

    private final Webhook webhook;
    private final JsonMapper json;

    UrlGate(Webhook webhook, JsonMapper json) {
        this.webhook = webhook;
        this.json = json;
    }

    @Override
    public void check(Pending pending) throws IOException {
        Webhook.Response response = webhook.post(
                "msg_" + Ids.next(), json.writeValueAsString(Gates.pendingEvent(pending.upload(), pending.actor())));
        if (response.status() / 100 == 4 && !TRY_LATER.contains(response.status())) {
            throw Gates.rejected(
                    response.headers().firstValue("Content-Type").orElse("").contains("html")
                            ? ""
                            : reason(response.body()));
        }
        if (!response.isSuccess()) {
            throw new IOException(webhook + " answered " + response.status());
        }
    }

    private String reason(String body) {
        try {
            JsonNode document = json.readTree(body);
            return Stream.of("reason", "detail", "message", "error")
                    .map(document::path)
                    .filter(JsonNode::isString)
                    .map(JsonNode::asString)
                    .findFirst()
                    .orElse(body);
        } catch (JacksonException plainText) {
            return body;
        }
    }
}
