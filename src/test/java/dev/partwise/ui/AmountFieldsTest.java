package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.text.Amount;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Reply;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Durations and sizes on the pages, which have a number and a unit. */
class AmountFieldsTest {
    private final Http http = TestServer.shared().http();

    private static Duration lifetime(Reply thing) {
        return Duration.between(Instant.parse(thing.at("/created_at")), Instant.parse(thing.at("/expires_at")));
    }

    private static void fill(Tab tab, String name, String number, String unit) {
        tab.page().fill("[name=" + name + "]", number);
        tab.page().selectOption("[name=" + name + "_unit]", unit);
    }

    private Reply madeLink(Tab tab, String kind) {
        return http.get("/api/" + kind + "/" + tab.page().url().replaceFirst(".*made=", ""));
    }

    @Test
    void aBareNumberOnTheLinkFormIsInTheUnitBesideItAndIsRepeatedInWords() {
        try (Tab tab = Tab.withoutScripts(http).open("/links")) {
            tab.page().getByLabel("Title").fill("Essays");
            tab.page().getByText("Password and limits").click();
            tab.page().getByText("Advanced").click();
            tab.page().fill("[name=keep_for]", "30");
            tab.page().fill("[name=max_file_size]", "10");
            tab.page().fill("[name=max_bytes]", "1.3");
            fill(tab, "expires_in", "36", "h");
            tab.press("Request files");
            tab.awaitText("#terms", "expires in 1 day and 12 hours")
                    .awaitText(
                            "#terms",
                            "up to 1.3 GB in all. A file can have up to 10 MB. Each upload is deleted 30 days");

            Reply link = madeLink(tab, "requests");
            assertThat(List.of(link.at("/keep_for"), link.at("/max_file_size"), link.at("/max_bytes")))
                    .containsExactly("30d", "10485760", "1395864371");
        }
    }

    @Test
    void editingKeepsEveryAmountThatWasLeftAlone() {
        Reply link = http.postJson(
                "/api/requests",
                Map.of("expires_in", 100_001, "keep_for", 90, "max_bytes", 1_000_000_001, "max_file_size", "1.3GB"));
        String page = "/links/requests/" + link.at("/id");
        try (Tab tab = Tab.withoutScripts(http).open(page)) {
            tab.press("Save");
            tab.awaitText("#terms", "deleted 90 seconds after");
            assertThat(madeLink(tab, "requests").text()).isEqualTo(link.text());

            tab.open(page).page().selectOption("[name=keep_for_unit]", "d");
            tab.page().fill("[name=max_bytes]", "");
            tab.page().getByLabel("Never expire").check();
            tab.press("Save");
            tab.awaitText("#terms", "It never expires. A file can have up to 1.3 GB. Each upload is deleted 90 days");
        }
    }

    @Test
    void anUploadAndItsShareLastAsLongAsTheirFormsSay() {
        for (boolean scripts : List.of(true, false)) {
            try (Tab tab = (scripts ? Tab.of(http) : Tab.withoutScripts(http)).open("/")) {
                tab.page().fill("[name=_expires]", "30");
                tab.choose(Tab.file("kept.txt", "kept")).press("Upload");
                tab.awaitText("hgroup", "will be deleted in 30 days");
                assertThat(lifetime(http.get(tab.page().url().replace("/uploads/", "/api/uploads/"))))
                        .isEqualTo(Duration.ofDays(30));

                fill(tab, "expires_in", "2", "w");
                tab.press("Create share link");
                tab.awaitText("#terms", "It expires in 14 days");
            }
        }
    }

    @Test
    void theSearchAndTheShareDialogTakeUnits() {
        http.store("amount-small", new byte[100]);
        http.store("amount-large", new byte[3000]);
        try (Tab tab = Tab.of(http).open("/browse?q=amount-&max_size=1000000")) {
            fill(tab, "min_size", "2", "KB");
            tab.press("Search");
            tab.page().waitForURL(url -> url.contains("min_size=2"));
            tab.awaitText(".entries", "amount-large");
            assertThat(tab.page().locator(".entries > li").count()).isOne();

            tab.page().getByLabel("Select amount-large").check();
            tab.press("Share");
            fill(tab, "expires_in", "3", "h");
            tab.press("Create share link");
            String url = tab.awaitText("#link-dialog", "It expires in 3 hours.")
                    .page()
                    .getAttribute("#link-dialog img", "src");
            assertThat(lifetime(http.get(url.replaceFirst(".*/links/(.*)/qr", "/api/$1"))))
                    .isCloseTo(Duration.ofHours(3), Duration.ofMinutes(1));
        }
    }

    @Test
    void aFormThatSendsNoUnitIsRefused() {
        assertThat(http.post("/links/requests", new Form().field("keep_for", "30"))
                        .expect(400)
                        .text())
                .contains("Delete uploads after", "no unit");
        Guarded.admin()
                .post("/account/users/admin", new Form().field("quota", "10"))
                .expect(400);
    }

    @ParameterizedTest
    @CsvSource({
        "1073741824, GB, 1 GB",
        "1572864000, GB, 1500 MB",
        "1000000000, GB, 1000000000 bytes",
        "0, GB, 0 bytes",
        "10 mib, GB, 10 MB",
        "3600, DAYS, 1 hour",
        "61, DAYS, 61 seconds",
        "14 D, DAYS, 14 days"
    })
    void aStoredAmountIsShownExactly(String stored, Amount.Unit kind, String words) {
        assertThat(Amount.of(stored, kind).words()).isEqualTo(words);
    }
}
