package dev.partwise.platform.db;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.partwise.support.TestServer;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Jobs that share a transaction. One job keeps the lane busy until the others are waiting, so they form one group. */
@Tag("storage")
class GroupCommitTest {
    private final Database db = TestServer.shared().bean(Database.class);
    private final String owner = Ids.next();

    private List<CompletableFuture<Object>> together(List<Supplier<Object>> jobs) {
        CompletableFuture<Boolean> started = new CompletableFuture<>();
        CompletableFuture<Boolean> go = new CompletableFuture<>();
        CompletableFuture<Object> blocker = write(() -> started.complete(true) && go.join());
        started.join();
        List<CompletableFuture<Object>> outcomes =
                jobs.stream().map(this::write).toList();
        go.complete(true);
        blocker.join();
        return outcomes;
    }

    /** Returns once the job waits in its lane. */
    private CompletableFuture<Object> write(Supplier<Object> job) {
        CompletableFuture<Object> outcome = new CompletableFuture<>();
        Thread caller = new Thread(() -> {
            try {
                outcome.complete(db.write(owner, job));
            } catch (RuntimeException e) {
                outcome.completeExceptionally(e);
            }
        });
        caller.start();
        await().pollInterval(Duration.ofMillis(5)).until(() -> caller.getState() == Thread.State.WAITING);
        return outcome;
    }

    private Object add(long bytes) {
        db.queue(
                "insert into used_space (owner, bytes) values (?, ?) on conflict (owner) do update set bytes = used_space.bytes + excluded.bytes",
                owner,
                bytes);
        return bytes;
    }

    private Lookup<Long> used() {
        return db.lookup((row, n) -> row.getLong(1), "select bytes from used_space where owner = ?", owner)
                .map(row -> row.orElse(0L));
    }

    private Object addUpTo(long bytes, long most) {
        used().check(used -> {
            if (used + bytes > most) {
                throw new IllegalStateException("used " + used);
            }
        });
        return add(bytes);
    }

    @Test
    void aCheckSeesTheJobsBeforeItAndRefusesOnlyItsOwn() {
        var outcomes = together(List.of(() -> addUpTo(6, 10), () -> addUpTo(5, 10), () -> addUpTo(4, 10)));

        assertThat(outcomes.get(0).join()).isEqualTo(6L);
        assertThatThrownBy(outcomes.get(1)::join).hasRootCauseMessage("used 6");
        assertThat(outcomes.get(2).join()).isEqualTo(4L);
        assertThat(used().get()).isEqualTo(10);
    }

    @Test
    void aWriteWithinAWriteIsRefusedAndUndoesTheOuterOne() {
        List<Supplier<Object>> inner = List.of(
                () -> db.write(owner, () -> add(1)),
                () -> db.write(() -> add(1)),
                () -> db.update("delete from failures where 1 = 0"));
        for (Supplier<Object> nested : inner) {
            Supplier<Object> outer = () -> List.of(add(1), nested.get());
            assertThatThrownBy(() -> db.write(owner, outer)).hasMessageContaining("within another write");
            assertThatThrownBy(() -> db.write(outer)).hasMessageContaining("within another write");
        }
        assertThat(used().get()).isZero();
    }

    @Test
    void aStatementThatFailsUndoesItsOwnJobAndNoOther() {
        var outcomes = together(List.of(
                () -> add(1),
                () -> {
                    add(10);
                    db.queue("insert into used_space (owner, bytes) values (?, 0)", owner);
                    return "done";
                },
                () -> add(100)));

        assertThatThrownBy(outcomes.get(1)::join).hasRootCauseInstanceOf(SQLException.class);
        assertThat(outcomes.get(0).join()).isEqualTo(1L);
        assertThat(outcomes.get(2).join()).isEqualTo(100L);
        assertThat(used().get()).isEqualTo(101);
    }

    @Test
    void aCallerThatIsRefusedStillWakesTheNext() {
        List<Supplier<Object>> jobs = new ArrayList<>();
        for (int i = 0; i < 10; i++) {
            jobs.add(() -> addUpTo(1, 0));
            jobs.add(() -> add(1));
        }

        var outcomes = together(jobs);

        await().until(() -> outcomes.stream().allMatch(CompletableFuture::isDone));
        assertThat(outcomes)
                .filteredOn(CompletableFuture::isCompletedExceptionally)
                .hasSize(10);
        assertThat(used().get()).isEqualTo(10);
    }

    @Test
    void moreRowsThanOneStatementTakesAreAllWritten() {
        List<Object[]> rows = Collections.nCopies(70_000, new Object[] {1});

        db.write(owner, () -> {
            add(0);
            db.queueRows(
                    "update used_space set bytes = bytes + (select count(*) from (values %s) v) where owner = '" + owner
                            + "'",
                    "(?)",
                    rows);
            return rows;
        });

        assertThat(used().get()).isEqualTo(70_000);
    }
}
