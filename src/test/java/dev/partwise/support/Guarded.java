package dev.partwise.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.accounts.Accounts;
import dev.partwise.accounts.Passwords;
import dev.partwise.platform.db.Ids;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.util.unit.DataSize;

/** A server with accounts, shared by the tests that need one. */
public final class Guarded {
    public static final String PASSWORD = "correct hörse battery";
    public static final String SETTING = "partwise.admin.password=" + PASSWORD;

    public static final String S3_DOMAIN = "s3.test";
    private static final String HASH = Passwords.hash(PASSWORD);
    private static final AtomicInteger NAMES = new AtomicInteger();
    private static TestServer server;

    private Guarded() {}

    public static synchronized TestServer server() {
        if (server == null) {
            server = TestServer.start(SETTING, S3.SETTING, "partwise.s3-api.domain=" + S3_DOMAIN);
        }
        return server;
    }

    public static Http as(Http http, String name) {
        return http.basic(name, PASSWORD);
    }

    public static Http admin() {
        return as(server().http(), "admin");
    }

    /** Makes an account and returns its name. The quota may be empty. */
    public static String newName(Http http, Object quota) {
        String name = "user" + NAMES.incrementAndGet();
        as(http, "admin")
                .postJson("/api/users", Map.of("name", name, "password", PASSWORD, "quota", quota))
                .expect(201);
        return name;
    }

    /** The same without the API. */
    public static String newName(TestServer on, Object quota) {
        String name = "user" + NAMES.incrementAndGet();
        Long bytes = quota instanceof Number number
                ? Long.valueOf(number.longValue())
                : quota.equals("")
                        ? null
                        : Long.valueOf(DataSize.parse(quota.toString()).toBytes());
        assertThat(on.bean(Accounts.class).insert(Ids.next(), name, HASH, bytes, null))
                .isTrue();
        return name;
    }

    public static Http newUser(Object quota) {
        return as(server().http(), newName(server(), quota));
    }
}
