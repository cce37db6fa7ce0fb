package dev.partwise.accounts.sso;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GroupPagesTest {
    @Test
    void aGroupIsAddedAndRemovedOnTheMembersPage() {
        Http manager = Guarded.as(Staff.http(), "admin");
        String id = manager.postJson("/api/spaces", Map.of("name", "Sales"))
                .expect(201)
                .at("/id");
        String in = "/spaces/" + id;
        manager.post(
                        in + "/members",
                        new Form().field("group", "staff:/eu/sales").field("role", "viewer"))
                .expect(303);
        assertThat(manager.get(in + "/members").text())
                .contains(
                        "Add group",
                        "Group /eu/sales (staff)",
                        "data-root=\"/drive" + in + "/\"",
                        "href=\"/drive/browse\"");
        assertThat(manager.get(in + "/activity").text()).contains("the group ", "/eu/sales (staff)");

        String group = "group:staff:/eu/sales";
        assertThat(manager.get(in + "/members/remove?name=" + Http.encode(group))
                        .text())
                .contains("Remove member");
        manager.post(in + "/members/remove", new Form().field("name", group)).expect(303);
        assertThat(manager.get("/api" + in + "/members").each("members", "name"))
                .containsExactly("admin");
        manager.delete("/api" + in).expect(204);
    }
}
