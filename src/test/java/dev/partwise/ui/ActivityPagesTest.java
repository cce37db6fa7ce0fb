package dev.partwise.ui;

import static dev.partwise.ui.Pages.html;
import static dev.partwise.ui.Pages.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Team;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.web.util.HtmlUtils;

class ActivityPagesTest {
    private final Team team = Team.fresh();
    private final String in = "/spaces/" + team.id();
    private final Http reader = team.maker().home();
    private final String ann = team.maker().name();
    private final Drive drive = team.maker().drive();

    @Test
    void recordsReadAsSentences() {
        Team.Member bob = team.add("editor");
        String file = drive.put("<i>{}.txt", "a");
        bob.drive().move(file, "b.txt", false).expect(200);
        drive.move(file, "2026/b.txt", false).expect(200);
        drive.moveFolder("2026", "old/2026", false).expect(200);
        Reply share = team.manager().postJson("/api/shares", Map.of("file_ids", List.of(file)));
        Http stranger = new Http(reader.base());
        stranger.get(stranger.get(share.at("/url") + "/download").header("Location"))
                .expect(200);
        drive.receive("scan.txt", "x");
        drive.put("secret.txt", "x");
        team.manager().erase("/files/secret.txt");
        team.remove(bob.home(), bob.name()).expect(204);

        assertThat(html(reader, in + "/activity")).doesNotContain("<i>");
        assertThat(text(reader, in + "/activity"))
                .containsSubsequence(
                        bob.name() + " left the space",
                        ann + " erased a file for good",
                        ann + " uploaded an erased file",
                        "Someone uploaded scan.txt through the link",
                        ann + " made a share link for old/2026/b.txt",
                        ann + " moved the folder 2026 to old/2026",
                        ann + " moved b.txt to 2026/b.txt",
                        bob.name() + " renamed <i>{}.txt to b.txt",
                        ann + " added " + bob.name() + " as editor",
                        ann + " made the space Office")
                .contains("Someone downloaded old/2026/b.txt through a share link")
                .doesNotContain("secret");
        assertThat(text(reader, "/view/" + file))
                .contains("History", " renamed ")
                .doesNotContain("scan.txt");
        assertThat(html(reader, in + "/links")).contains("Last downloaded", in + "/activity?link=" + share.at("/id"));
    }

    @Test
    void filtersHoldForLaterPagesAndTheSpreadsheet() {
        Form many = new Form();
        IntStream.range(0, 51).forEach(i -> many.file("f" + i + ".txt", "x"));
        team.manager().upload(many);
        team.add("editor").drive().put("other.txt", "x");

        String first =
                html(reader, in + "/activity?type=upload.completed&after=2020-01-01&zone=Asia/Tokyo&actor=" + ann);
        assertThat(text(first)).contains("f50.txt").doesNotContain("f0.txt", "other.txt");
        assertThat(text(reader, link(first, "Older"))).contains("f0.txt").doesNotContain("f1.txt", "made the space");
        assertThat(link(first, "Download spreadsheet")).contains("2019-12-31T15");
        assertThat(reader.get(link(first, "Download spreadsheet"))
                        .expect(200)
                        .text()
                        .lines())
                .hasSize(52);

        assertThat(text(reader, in + "/activity?before=2020-01-01")).contains("Nothing matches");
        assertThat(text(reader.get(in + "/activity?after=soon").expect(400).text()))
                .contains("Filters", "Give a date");
    }

    private static String link(String html, String label) {
        Matcher link = Pattern.compile("href=\"([^\"]*)\"[^>]*>" + label + "<").matcher(html);
        assertThat(link.find()).as(label).isTrue();
        return HtmlUtils.htmlUnescape(link.group(1));
    }

    @Test
    void deletingTheLastVersionDeletesTheFile() {
        String first = drive.put("plan.txt", "draft");
        String second = team.manager().store("plan.txt", "final").replace("/api/files/", "");
        assertThat(afterDeleting(first)).contains("Deleted a version of “plan.txt”");
        assertThat(afterDeleting(second)).contains("Deleted “plan.txt”");
    }

    private String afterDeleting(String file) {
        return text(
                reader,
                Pages.post(reader, "/view/" + file + "/delete").expect(303).header("Location"));
    }
}
