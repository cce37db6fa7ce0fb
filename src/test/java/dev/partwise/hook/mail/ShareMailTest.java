package dev.partwise.hook.mail;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.PostOffice;
import dev.partwise.support.Reply;
import dev.partwise.support.SecureMailbox;
import dev.partwise.support.Team;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ShareMailTest {
    private final PostOffice post = new PostOffice();
    private final Http stranger = post.server.http();

    private Reply tryShare(Http owner, Map<String, Object> members) {
        Map<String, Object> body = new HashMap<>(members);
        body.put(
                "upload_id",
                owner.upload(new Form().file("report.txt", "figures")).at("/id"));
        return owner.postJson("/api/shares", body);
    }

    private Reply share(Map<String, Object> members) {
        return tryShare(post.owner, members).expect(201);
    }

    private static void download(Http http, String url) {
        assertThat(http.get(http.get(url + "/download").expect(303).header("Location"))
                        .expect(200)
                        .text())
                .isEqualTo("figures");
    }

    @Test
    void eachRecipientIsMailedAUrlOfTheirOwnWithoutThePassword() {
        Reply share = share(Map.of(
                "recipients",
                List.of(post.at("ada"), post.at("bob"), post.at("ADA")),
                "message",
                "As <promised>",
                "password",
                "sesame"));
        List<String> urls = share.each("recipients", "url");
        String token = share.at("/url").replaceFirst(".*/", "");

        List<SecureMailbox.Received> mails = post.mails();

        assertThat(mails).extracting(SecureMailbox.Received::to).containsExactly(post.at("ada"), post.at("bob"));
        for (int i = 0; i < 2; i++) {
            assertThat(mails.get(i).text())
                    .contains("As <promised>", "report.txt", urls.get(i))
                    .doesNotContain("sesame", token, urls.get(1 - i));
            assertThat(mails.get(i).html()).contains("As &lt;promised&gt;");
            assertThat(mails.get(i).header("Reply-To")).isEqualTo(post.at("owner"));
        }
        stranger.get(urls.get(0) + "/download").expect(401);
        assertThat(stranger.basic("", "sesame").get(urls.get(0)).text())
                .contains("report.txt")
                .doesNotContain(token, post.at("bob"));
        download(stranger.basic("", "sesame"), urls.get(0));
        post.owner.delete("/api/shares/" + share.at("/id")).expect(204);
        stranger.get(urls.get(1)).problem(410, "gone");
    }

    @Test
    void aScannerSpendsAndTriggersNothingAndOnlyEachFirstDownloadIsTold() {
        Reply share = share(Map.of(
                "recipients",
                List.of(post.at("ada"), post.at("bob")),
                "notify",
                List.of(post.at("owner")),
                "max_downloads",
                3));
        String api = "/api/shares/" + share.at("/id");
        List<String> urls = share.each("recipients", "url");
        for (String url : urls) {
            stranger.get(url).expect(200);
            stranger.send("HEAD", url + "/download", null).expect(200);
            stranger.get(url + "/download", "Sec-Purpose", "prefetch").expect(403);
        }
        assertThat(post.mails()).extracting(SecureMailbox.Received::to).containsExactly(post.at("ada"), post.at("bob"));
        assertThat(post.owner.get(api).at("/downloads")).isEqualTo("0");

        download(stranger, urls.get(0));
        assertThat(post.mails()).singleElement().satisfies(mail -> {
            assertThat(mail.to()).isEqualTo(post.at("owner"));
            assertThat(mail.text()).contains(post.at("ada")).doesNotContain(post.at("bob"));
        });
        assertThat(post.owner.get(api).json().get("recipients"))
                .map(one -> one.get("downloaded_at").isNull())
                .containsExactly(false, true);
        download(stranger, urls.get(0));
        download(stranger, urls.get(1));
        assertThat(post.mails())
                .singleElement()
                .satisfies(
                        mail -> assertThat(mail.text()).contains(post.at("bob")).doesNotContain(post.at("ada")));
        stranger.get(urls.get(1) + "/download").problem(410, "gone");
    }

    @Test
    void aChangeOfExpiryPasswordOrLimitHoldsForEveryUrl() {
        Reply share = share(Map.of("recipients", List.of(post.at("ada")), "max_downloads", 1, "expires_in", "1h"));
        String api = "/api/shares/" + share.at("/id");
        String url = share.at("/recipients/0/url");
        String ticket = stranger.get(url + "/download").expect(303).header("Location");
        stranger.get(url).expect(410);

        Reply changed = post.owner
                .patchJson(api, Map.of("max_downloads", 5, "password", "sesame"))
                .expect(200);
        assertThat(changed.at("/expires_at")).isEqualTo(share.at("/expires_at"));
        stranger.get(ticket).expect(410);
        stranger.get(url + "/download").expect(401);
        post.server.later(Duration.ofHours(2));
        stranger.get(url).expect(410);
        post.owner
                .patchJson(
                        api, Map.of("expires_at", post.in(Duration.ofHours(1)).toString(), "password", ""))
                .expect(200);
        download(stranger, url);

        post.owner.patchJson(api, Map.of("folder", "other")).problem(400, "invalid_request");
        new PostOffice().owner.patchJson(api, Map.of("password", "")).expect(404);
        post.owner.delete(api).expect(204);
        post.owner.patchJson(api, Map.of("expires_in", "1d")).problem(410, "gone");
    }

    @Test
    void aRecipientWhoIsNoAddressIsRefusedAndNoShareIsMade() {
        for (String bad : List.of("ada", "ada@", "email")) {
            assertThat(tryShare(post.owner, Map.of("recipients", List.of(bad, post.at("bob"))))
                            .problem(400, "invalid_request"))
                    .contains(bad);
        }
        assertThat(post.owner.get("/api/shares").each("shares", "id")).isEmpty();
    }

    @Test
    void aViewerGetsNoUrlAndAMemberWhoIsRemovedHearsNoMore() {
        Team team = Team.of(post.server, post.name);
        Team.Member viewer = team.add("viewer");
        viewer.home()
                .patchJson("/api/account", Map.of("email", post.at("viewer")))
                .expect(200);
        Reply share = tryShare(
                        team.manager(),
                        Map.of(
                                "recipients",
                                List.of(post.at("ada")),
                                "notify",
                                List.of(post.at("viewer"), post.at("owner"))))
                .expect(201);
        for (String area : List.of("/api", "/links")) {
            assertThat(viewer.http().get(area + "/shares/" + share.at("/id")).text())
                    .doesNotContain(share.at("/recipients/0/url"), share.at("/url"));
        }

        download(stranger, share.at("/url"));
        team.remove(team.manager(), viewer.name()).expect(204);

        assertThat(post.mails())
                .extracting(SecureMailbox.Received::to)
                .containsExactlyInAnyOrder(post.at("ada"), post.at("owner"));
    }
}
