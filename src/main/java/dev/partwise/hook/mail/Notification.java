package dev.partwise.hook.mail;

import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;

/**
 * A mail that waits to be sent. The catalog holds it as JSON under these names.
 *
 * @param uploads the ids of the first few
 * @param count of all uploads that it tells of
 */
record Notification(String to, String linkId, String title, String baseUrl, List<String> uploads, int count) {
    private static final int MAX_UPLOADS = 200;

    static Notification parse(String json) {
        return JsonMapper.shared().readValue(json, Notification.class);
    }

    Notification plus(List<String> added) {
        List<String> first = Stream.concat(uploads.stream(), added.stream())
                .limit(MAX_UPLOADS)
                .toList();
        return new Notification(to, linkId, title, baseUrl, first, count + added.size());
    }

    String toJson() {
        return JsonMapper.shared().writeValueAsString(this);
    }
}
