package dev.partwise.protocol.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.platform.db.Database;
import dev.partwise.support.Dav;
import dev.partwise.support.Guarded;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("storage")
class DavLocksTest {
    private final Dav dav = Dav.ofNewUser();
    private final Database db = Guarded.server().bean(Database.class);

    private List<String> rows(String account) {
        return db.sql("select root from dav_locks where owner = ?", account)
                .query((row, n) -> row.getString(1))
                .list();
    }

    @Test
    void aLockWithinAFolderKeepsItFromBeingDeletedMovedOrReplaced() {
        dav.folder("d");
        dav.folder("d2");
        String shown = "</dav/d/a> (" + dav.lock("d/a") + ")";

        assertThat(dav.send("DELETE", "d", "").problem(423, "invalid_request")).contains("/d/a");
        dav.transfer("MOVE", "d", "e").expect(423);
        dav.transfer("COPY", "d2", "d").expect(423);
        dav.send("LOCK", "d", Dav.LOCK_INFO).expect(423);
        dav.transfer("COPY", "d", "copy").expect(201);
        dav.put("d/ab", "beside it").expect(201);

        dav.transfer("MOVE", "d", "e", "If", shown).expect(201);
        dav.put("e/a", "free").expect(204);
        dav.folder("d");
        dav.put("d/a", "free").expect(201);
    }

    @Test
    void aShallowLockOnAFolderGuardsItsNamesButNotTheirContent() {
        dav.folder("d");
        dav.put("d/a", "a").expect(201);
        String token = dav.lock("d", "Depth", "0");

        dav.put("d/a", "b").expect(204);
        dav.put("d/b", "b").expect(423);
        dav.send("MKCOL", "d/c", "").expect(423);
        dav.send("LOCK", "d/c", Dav.LOCK_INFO).expect(423);
        dav.send("DELETE", "d/a", "").expect(423);
        dav.put("d/b", "b", "If", "</dav/d/> (" + token + ")").expect(201);
    }

    @Test
    void aSharedLockOnAFileDoesNotOpenItsLockedFolder() {
        String shared = Dav.LOCK_INFO.replace("exclusive", "shared");
        dav.folder("d");
        String onFile = "(" + dav.send("LOCK", "d/a", shared).expect(201).header("Lock-Token") + ")";
        dav.send("LOCK", "d", shared).expect(200);

        dav.put("d/a", "a", "If", onFile).expect(204);
        dav.send("DELETE", "d/a", "", "If", onFile).expect(423);
    }

    @Test
    void aRefusedMoveKeepsItsLocks() {
        String token = dav.lock("a");

        dav.transfer("MOVE", "a", "none/a", "If", "(" + token + ")").expect(409);

        dav.put("a", "b").expect(423);
    }

    @Test
    void aLockTakenWhileABodyArrivesRefusesIt() throws IOException {
        dav.put("a", "old").expect(201);
        try (Wire slow = dav.http().open("PUT", "/dav/a", "Content-Length", "3", "Expect", "100-continue")) {
            assertThat(slow.reply()).startsWith("HTTP/1.1 100");
            dav.lock("a");

            assertThat(slow.send("new".getBytes(UTF_8)).reply()).startsWith("HTTP/1.1 423");
        }
        assertThat(dav.read("a")).isEqualTo("old");
    }

    @Test
    void locksBindOnlyWebDavAndTheirHolderCanStillSave() {
        String file = dav.http().store("a", "a");
        String token = dav.lock("a");

        dav.http().delete(file).expect(204);

        dav.put("a", "another's").expect(423);
        dav.put("a", "saved", "If", "(" + token + ")").expect(201);
    }

    @Test
    void aLockEndsInItsTimeAndIsSwept() {
        String account = dav.http().get("/api/account").at("/id");
        assertThat(Dav.texts(
                                dav.send("LOCK", "long", Dav.LOCK_INFO, "Timeout", "Infinite, Second-4100000000"),
                                "timeout")
                        .get(0))
                .matches("Second-(359\\d|3600)");
        String token = dav.lock("short", "Timeout", "Second-1");

        await().until(() -> rows(account).equals(List.of("/long/")));

        dav.put("short", "a", "If", "(" + token + ")").expect(412);
        dav.put("short", "a").expect(204);
        Guarded.admin().delete("/api/users/" + account).expect(204);
        assertThat(rows(account)).isEmpty();
    }

    @Test
    void anAccountHasAThousandLocksAtMost() {
        String account = dav.http().get("/api/account").at("/id");
        db.updateFor(account, """
                with recursive n (i) as (select 1 union all select i + 1 from n where i < 999)
                insert into dav_locks select ? || i, ?, '/' || i || '/', 0, 1, '', ? from n
                """, account, account, Long.MAX_VALUE / 2);
        dav.lock("last");

        dav.send("LOCK", "more", Dav.LOCK_INFO).problem(507, "storage_full");
        assertThat(dav.list("")).containsExactly("/dav/", "/dav/last");
    }
}
