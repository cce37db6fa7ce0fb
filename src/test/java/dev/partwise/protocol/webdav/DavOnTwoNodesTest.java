package dev.partwise.protocol.webdav;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Dav;
import dev.partwise.support.Parallel;
import dev.partwise.support.TwoNodes;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class DavOnTwoNodesTest {
    private final List<Dav> nodes =
            TwoNodes.shared().newUser("").stream().map(Dav::new).toList();

    @Test
    void aLockAndAPropertyAreSeenFromTheOtherNode() {
        String token = nodes.get(0).lock("a");
        nodes.get(0)
                .set("a", "<z:colour>red</z:colour>", "If", "(" + token + ")")
                .expect(207);

        nodes.get(1).put("a", "b").expect(423);
        assertThat(nodes.get(1).property("a", "z:colour")).isEqualTo("red");
        nodes.get(1).send("UNLOCK", "a", "", "Lock-Token", token).expect(204);
        nodes.get(0).put("a", "b").expect(204);
    }

    @Test
    void ofManyWhoLockANewNameAtOnceOneGetsIt() {
        List<Integer> statuses = new CopyOnWriteArrayList<>();

        Parallel.run(
                8,
                i -> statuses.add(
                        nodes.get(i % 2).send("LOCK", "a", Dav.LOCK_INFO).status()));

        assertThat(statuses).filteredOn(status -> status != 423).singleElement().isIn(200, 201);
        assertThat(nodes.get(0).http().get("/api/files").each("files", "path")).containsExactly("a");
    }
}
