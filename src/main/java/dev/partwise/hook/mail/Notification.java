package dev.partwise.hook.mail;

import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;

/**
 * A mail that waits to be sent. The component names are stored as JSON.
 *
 * @param uploads the ids of the first uploads
 * @param count the number of all uploads that the mail reports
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
