package dev.partwise.links;

import static dev.partwise.support.Fuzz.unlessRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.support.Fuzz;
import dev.partwise.upload.body.reader.Params;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Jazzer's targets for a request link's terms. The first line is the owner's, and the rest a sender's answer. */
public final class Fuzzing {
    private static final Caller OWNER = new Caller(
            Sender.direct("ann", "http://localhost"), Actor.account("ann", "ann", null), Role.MANAGER, null, false);

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        String[] lines = Fuzz.lines(input, 2);
        if (Fuzz.parser().equals("folder-pattern")) {
            unlessRefused(() -> place(new FolderPattern(FolderPattern.checked(lines[0])), lines[1]));
        } else {
            unlessRefused(() -> ask(lines[0], lines[1]));
        }
    }

    /** No answer may add a level or take one away. */
    private static void place(FolderPattern folder, String answer) {
        String path = folder.pathFor("file", Map.of("a", List.of(answer)), "id", Instant.EPOCH);
        String plain = folder.pathFor("file", Map.of("a", List.of("plain")), "id", Instant.EPOCH);
        assertThat(FilePaths.clean(path)).isEqualTo(path);
        assertThat(StringUtils.countMatches(path, '/')).as(path).isEqualTo(StringUtils.countMatches(plain, '/'));
    }

    private static void ask(String terms, String answer) {
        JsonNode json;
        try {
            json = JsonMapper.shared().readTree(terms);
        } catch (JacksonException refusedEarlier) {
            return;
        }
        Questionnaire asking =
                Questionnaire.NONE.with(Params.of(json, Questionnaire.MEMBERS.toArray(String[]::new)), OWNER);
        for (Question question : asking.questions()) {
            question.answerIn(Map.of(question.name(), List.of(answer)));
            unlessRefused(() -> question.check(List.of(answer)));
        }
    }
}
