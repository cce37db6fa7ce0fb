package dev.partwise.links.inbox;

import dev.partwise.links.FileRequest;
import dev.partwise.links.Question;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Remembers the questions and the folder that a link had, so that changing them does not change what earlier uploads mean. */
@Component
final class LinkHistory {
    private final Database db;

    /** What applied to the uploads that arrived until then. */
    record Version(
            Instant endedAt,
            List<Question> questions,
            @Nullable String folder) {}

    /** A link's versions, oldest first. The last is the present one. */
    record Timeline(List<Version> versions) {
        Version at(Instant time) {
            return versions.stream()
                    .filter(version -> !time.isAfter(version.endedAt()))
                    .findFirst()
                    .orElseThrow();
        }

        /** The present questions, and then those that were removed. */
        List<Question> everAsked() {
            Map<String, Question> all = new LinkedHashMap<>();
            for (int i = versions.size() - 1; i >= 0; i--) {
                versions.get(i)
                        .questions()
                        .forEach(question -> all.putIfAbsent(question.asksForFiles() + question.name(), question));
            }
            return List.copyOf(all.values());
        }
    }

    LinkHistory(Database db) {
        this.db = db;
    }

    @EventListener
    void record(FileRequest.Changed change) {
        Version before = present(change.before());
        if (change.before().used().files() > 0 && !before.equals(present(change.after()))) {
            db.sql(
                            "insert into link_history (link_id, ended_at, questions, folder) values (?, ?, ?, ?)",
                            change.before().id(),
                            db.millis(),
                            JsonMapper.shared().writeValueAsString(before.questions()),
                            before.folder())
                    .update();
        }
    }

    private static Version present(FileRequest link) {
        return new Version(
                Instant.MAX, link.questionnaire().questions(), link.rules().folder());
    }

    Timeline of(FileRequest link) {
        return of(link.id(), present(link));
    }

    Timeline of(String linkId, Version present) {
        List<Version> versions =
                new ArrayList<>(db.sql("select * from link_history where link_id = ? order by seq", linkId)
                        .query((row, n) -> new Version(
                                Rows.time(row, "ended_at"),
                                List.of(JsonMapper.shared().readValue(row.getString("questions"), Question[].class)),
                                row.getString("folder")))
                        .list());
        versions.add(present);
        return new Timeline(versions);
    }
}
