package dev.partwise.accounts.sso;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Http;
import dev.partwise.support.Sso;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

class SsoFlowTest {
    private final Http http = Staff.http().with("Accept", "application/json");
    private final Map<String, Object> claims = Staff.claims("flo");

    private static LoginAttempt attempt(Sso.Begun begun) {
        return LoginAttempt.decode(begun.cookie().split("=", 2)[1]).orElseThrow();
    }

    @Test
    void anAnswerWorksOnlyWithItsOwnCookieAndProvider() {
        Sso.Begun begun = Sso.begin(http, "staff?next=/links");
        String answer = begun.answer("flo", claims);
        LoginAttempt own = attempt(begun);
        LoginAttempt changed = new LoginAttempt(own.secret(), own.begun(), own.provider(), own.base(), "/browse");

        http.get(answer).problem(400, "invalid_request");
        for (String cookie : List.of(
                Sso.begin(http, "staff").cookie(),
                "partwise_sso_x=" + changed.encode(),
                "partwise_sso_x=!",
                "partwise_sso_x=")) {
            http.get(answer, "Cookie", cookie).problem(400, "invalid_request");
        }
        http.get(answer.replace("/code/staff", "/code/guests"), "Cookie", begun.cookie())
                .expect(400);
        http.get(answer.replace("/code/staff", "/code/none"), "Cookie", begun.cookie())
                .expect(404);
        assertThat(http.get(answer, "Cookie", begun.cookie()).expect(303).header("Location"))
                .isEqualTo(http.base() + "/links");
    }

    @Test
    void aLoginWorksOnceAndForTenMinutes() {
        Sso.Begun begun = Sso.begin(http, "staff");
        assertThat(begun.finish("flo", claims).expect(303).header("Set-Cookie"))
                .startsWith("partwise_sso_")
                .contains("Max-Age=0", "Path=/drive/login/oauth2");
        assertThat(begun.finish("flo", claims).problem(400, "invalid_request")).contains("finished already");

        for (int age : List.of(590, 610)) {
            LoginAttempt old = new LoginAttempt("s", Instant.now().getEpochSecond() - age, "staff", http.base(), "/");
            new Sso.Begun(
                            http,
                            "partwise_sso_x=" + old.encode(),
                            Staff.server().bean(Providers.class).flow("staff").authorizationUrl(old, false))
                    .finish("flo", claims)
                    .expect(age < 600 ? 303 : 400);
        }
    }

    @Test
    void aTokenOfAnotherLoginOrIssuerIsRefused() {
        assertThat(Sso.begin(http, "staff")
                        .finish("flo", Staff.claims("flo", "nonce", "other"))
                        .problem(403, "forbidden"))
                .contains("another login");
        assertThat(Sso.begin(http, "staff")
                        .finish("flo", Staff.claims("flo", "iss", Sso.issuer("guests")))
                        .problem(403, "forbidden"))
                .contains("ID token");
    }

    @Test
    void aCodeIsOfNoUseToAnotherBrowser() {
        Sso.Begun owner = Sso.begin(http, "staff");
        Sso.Begun other = Sso.begin(http, "staff");
        assertThat(owner.address()).contains("code_challenge_method=S256");
        http.get(
                        owner.answer("flo", claims)
                                .replace(attempt(owner).state(), attempt(other).state()),
                        "Cookie",
                        other.cookie())
                .problem(403, "forbidden");
    }

    @Test
    void nextNeverLeadsToAnotherSite() {
        for (String next : List.of("//other.invalid", "https://other.invalid", "@other.invalid", "/a b")) {
            assertThat(Sso.begin(http, "staff?next=" + Http.encode(next))
                            .finish("flo", claims)
                            .header("Location"))
                    .isEqualTo(http.base() + "/");
        }
    }

    @Test
    void strangersLeaveNothingInTheCatalogAndLittleInABrowser() {
        var spent = Staff.server()
                .bean(Database.class)
                .sql("select count(*) from spent_states")
                .query(Integer.class);
        int before = spent.single();
        String target = "staff?next=/" + "x".repeat(1900);
        Sso.Begun first = Sso.begin(http, target);
        assertThat(http.get("/login/oauth2/start/" + target, "Cookie", first.cookie())
                        .headers("Set-Cookie"))
                .last()
                .asString()
                .startsWith(first.cookie().split("=", 2)[0] + "=;");
        assertThat(http.get(
                                "/login/oauth2/code/staff?error=access_denied&state="
                                        + attempt(first).state(),
                                "Cookie",
                                first.cookie())
                        .problem(403, "forbidden"))
                .contains("access_denied");
        first.finish("stranger", Map.of()).expect(403);
        assertThat(spent.single()).isEqualTo(before);
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void theLogHoldsNoCodeTokenOrSecret(CapturedOutput log) {
        LoggingSystem logging = Staff.server().bean(LoggingSystem.class);
        logging.setLogLevel("partwise.debug", LogLevel.INFO);
        Sso.Begun begun = Sso.begin(http, "staff");
        String answer = begun.answer("flo", Staff.claims("flo", "aud", "other"));
        http.get(answer, "Cookie", begun.cookie(), "Referer", answer).expect(403);
        logging.setLogLevel("partwise.debug", null);
        assertThat(log.getAll())
                .contains("code=[hidden]", "A login with staff failed")
                .doesNotContain(
                        answer.replaceFirst(".*code=([^&]+).*", "$1"),
                        attempt(begun).state(),
                        attempt(begun).encode(),
                        Sso.SECRET,
                        "eyJ");
    }
}
