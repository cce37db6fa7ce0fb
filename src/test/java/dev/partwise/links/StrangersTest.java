package dev.partwise.links;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tus;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
@Tag("slow")
class StrangersTest {
    private static final int MB = 1 << 20;

    private final Http stranger = Guarded.server().http();
    private final Http owner = Guarded.newUser("");

    private long used() {
        return Long.parseLong(owner.get("/api/account").at("/used"));
    }

    private static Form withField(int size) {
        return new Form().file("a", "x").field("note", "n".repeat(size));
    }

    @Test
    void aReceivedFileNeverHidesTheOwnersOwn() {
        String url = owner.postJson("/api/requests", Map.of("title", "Drop", "folder", "/"))
                .at("/url");
        Tus tus = new Tus(stranger, url + "/tus/");
        stranger.post(url, new Form().file("release/install.sh", "theirs")).expect(201);
        assertThat(owner.get("/files/release/install.sh").text()).isEqualTo("theirs");

        owner.send("PUT", "/files/release/install.sh", "mine".getBytes(UTF_8), "If-None-Match", "*")
                .expect(201);
        stranger.post(url, new Form().file("release/install.sh", "theirs")).expect(201);
        tus.patch(tus.create(1, "filename", "release/install.sh"), new byte[1], 0, 1)
                .expect(204);

        assertThat(owner.get("/files/release/install.sh").text()).isEqualTo("mine");
        assertThat(owner.get("/api/files")
                        .json()
                        .get("files")
                        .valueStream()
                        .map(file -> file.at("/request/title").asString("")))
                .containsExactly("Drop", "Drop", "", "Drop");
        assertThat(owner.get("/browse?folder=release").text()).contains("Received through “Drop”");
    }

    @Test
    void namesFieldsAndJsonCountOnceTheLinksAllowanceIsUsed() {
        String url = owner.postJson("/api/requests", Map.of("max_bytes", 1000)).at("/url");
        Form names = new Form();
        IntStream.range(0, 400).forEach(i -> names.file("n".repeat(3000) + i, ""));

        assertThat(stranger.post(url, withField(2 * MB)).problem(413, "quota_exceeded"))
                .contains("fields count");
        stranger.post(url, names).problem(413, "quota_exceeded");
        stranger.postJson(url, Map.of("base64_file", "", "note", "n".repeat(2 * MB)))
                .problem(413, "quota_exceeded");
        stranger.post(url, withField(MB - 2000)).expect(201);
        stranger.post(url, withField(5000)).problem(413, "quota_exceeded");
        new Tus(stranger, url + "/tus/")
                .tryCreate(0, "hold", "", "_unread", "n".repeat(4000))
                .problem(413, "quota_exceeded");
        assertThat(used()).isEqualTo(1);
    }

    @Test
    void aDeleteRefundsWhatWasChargedAndNoMore() {
        owner.upload(withField(2 * MB));
        Reply link = owner.postJson("/api/requests", Map.of());
        Tus tus = new Tus(stranger, link.at("/url") + "/tus/");
        String free = stranger.post(link.at("/url"), withField(1000)).at("/id");
        String charged =
                stranger.post(link.at("/url"), withField(2 * MB).file("b", "y")).at("/id");
        long before = used();
        assertThat(before).isBetween(MB + 1000L, MB + 2000L);
        assertThat(owner.get(link.header("Location")).at("/bytes")).isEqualTo(String.valueOf(before - 1));

        String unfinished = tus.create(5, "note", "n".repeat(3000));
        assertThat(used()).isGreaterThan(before + 3000);
        tus.http().delete(unfinished).expect(204);
        assertThat(used()).isEqualTo(before);

        owner.delete("/api/uploads/" + free).expect(204);
        assertThat(used()).isEqualTo(before - 1);
        owner.delete("/api/files/" + owner.get("/api/uploads/" + charged).at("/files/0/id"))
                .expect(204);
        owner.delete("/api/uploads/" + charged).expect(204);
        assertThat(used()).isEqualTo(1);
    }

    private static Form deepPaths(int files) {
        Form form = new Form();
        IntStream.range(0, files).forEach(i -> form.file(i + "/a".repeat(19), ""));
        return form;
    }

    @Test
    void theFoldersThatASenderMakesCount() {
        String url = owner.postJson("/api/requests", Map.of()).at("/url");
        assertThat(stranger.post(url, deepPaths(1100)).problem(413, "too_many_parts"))
                .contains("20900 folders");
        assertThat(stranger.post(
                                owner.postJson("/api/requests", Map.of("max_bytes", 1000))
                                        .at("/url"),
                                deepPaths(500))
                        .problem(413, "quota_exceeded"))
                .contains("Folders");

        stranger.post(url, deepPaths(500)).expect(201);
        assertThat(used()).isPositive();
        owner.delete("/api/folders/Received").expect(204);
        assertThat(used()).isZero();
    }

    @Test
    void textCountsAgainstTheOwnersQuotaToo() {
        stranger.post(Guarded.newUser(1000).postJson("/api/requests", Map.of()).at("/url"), withField(2 * MB))
                .problem(413, "quota_exceeded");
    }
}
