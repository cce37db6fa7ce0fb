package dev.partwise.support;

import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** A server with accounts, shared by the tests that need one. */
public final class Guarded {
    public static final String PASSWORD = "correct hörse battery";
    public static final String SETTING = "partwise.admin.password=" + PASSWORD;

    private static final AtomicInteger NAMES = new AtomicInteger();
    private static TestServer server;

    private Guarded() {}

    public static synchronized TestServer server() {
        if (server == null) {
            server = TestServer.start(SETTING);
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

    public static Http newUser(Object quota) {
        return as(server().http(), newName(server().http(), quota));
    }
}
