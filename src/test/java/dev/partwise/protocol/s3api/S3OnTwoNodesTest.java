package dev.partwise.protocol.s3api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Parallel;
import dev.partwise.support.S3;
import dev.partwise.support.TwoNodes;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class S3OnTwoNodesTest {
    private final S3 first = S3.on(TwoNodes.shared().node(0), "");
    private final List<S3> nodes = List.of(first, first.at(TwoNodes.shared().node(1)));

    @Test
    void anyNodeTakesAnyStepOfAMultipartUpload() {
        String upload = first.begin("box/a");
        nodes.get(1).putPart(upload, 1, "part").expect(200);
        Parallel.run(
                2, i -> nodes.get(i).send("POST", upload, S3.partList("part")).expect(200));

        assertThat(nodes).map(node -> node.read("box/a")).containsExactly("part", "part");
        assertThat(first.drive().trash()).isEmpty();
    }

    @Test
    void ofManyWhoCreateAKeyAtOnceOneGetsIt() {
        List<Integer> statuses = new CopyOnWriteArrayList<>();
        Parallel.run(
                6,
                i -> statuses.add(nodes.get(i % 2)
                        .put("box/d/lock", "" + i, "If-None-Match", "*")
                        .status()));

        assertThat(statuses).filteredOn(status -> status != 412).containsExactly(200);
    }
}
