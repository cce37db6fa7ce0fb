package dev.partwise.accounts.sso;

import com.microsoft.playwright.Page;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Tab;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SsoBrowserTest {
    private static final String BUTTON = "Log in with Staff <ID>";

    private final Http http = Staff.http();

    private static void answer(Page provider, String subject, Map<String, Object> claims) {
        provider.fill("[name=username]", subject);
        provider.fill("[name=claims]", Json.write(claims));
        provider.click("[type=submit]");
    }

    @Test
    void twoTabsLogInAtOnceAndEachEndsWhereItWanted() {
        try (Tab tab = Tab.of(http).open("/account")) {
            tab.inspect("login-sso").press(BUTTON);
            Page second = tab.page().context().newPage();
            second.navigate(http.base() + "/browse?q=a%26b");
            second.getByText(BUTTON).click();
            second.waitForSelector("[name=claims]");

            answer(tab.page(), "bea", Staff.adminClaims("bea"));
            tab.awaitText("main", "You log in by single sign-on");
            answer(second, "bea", Staff.adminClaims("bea"));
            second.waitForURL(http.base() + "/browse?q=a%26b");
            second.close();

            tab.awaitText("main", "Single sign-on · Administrator")
                    .glance("account-sso")
                    .press("Log out");
            tab.open("/account").awaitText("h1", "Log in");
        }
    }

    @Test
    void aWrongStateAudienceOrExpiryIsToldAndLetsNobodyIn() {
        long now = Instant.now().getEpochSecond();
        try (Tab tab = Tab.withoutScripts(http).open("/login")) {
            tab.press(BUTTON);
            tab.page().waitForSelector("[name=claims]");
            answer(tab.open(tab.page().url().replace("state=", "state=x")).page(), "eve", Staff.claims("eve"));
            tab.awaitText("[role=alert]", "not started in this browser");
            for (Map<String, Object> claims : List.of(
                    Staff.claims("eve", "aud", "another-client"),
                    Staff.claims("eve", "iat", now - 900, "nbf", now - 900, "exp", now - 300))) {
                tab.press(BUTTON);
                answer(tab.page(), "eve", claims);
                tab.awaitText("[role=alert]", "the ID token is expired, meant for another client");
            }
            tab.open("/account").awaitText("h1", "Log in");
        }
        Guarded.as(http, "admin").get("/api/users/eve").expect(404);
    }

    @Test
    void whoeverIsRefusedCanTryAsSomeoneElse() {
        try (Tab tab = Tab.of(http).open("/links")) {
            tab.press(BUTTON);
            answer(tab.page(), "nobody", Map.of());
            tab.awaitText("[role=alert]", "You are not allowed in here")
                    .glance("login-sso-refused")
                    .press(BUTTON);
            tab.page().waitForURL(url -> url.contains("prompt=login"));
            answer(tab.page(), "somebody", Staff.claims("somebody"));
            tab.page().waitForURL(http.base() + "/links");
        }
    }
}
