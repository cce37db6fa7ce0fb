package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Mouse;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.BoundingBox;
import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Tab;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The Trash page in a browser. */
class TrashPageTest {
    private static void lists(Manager trash, String... paths) {
        PlaywrightAssertions.assertThat(trash.page.locator(".trash .name")).hasText(paths);
    }

    @Test
    void itemsAreListedNewestFirstRestoredAndErased() {
        Http owner = Guarded.newUser("");
        String hostile = "ü &?/<img src=x onerror=alert(1)>" + "long".repeat(15) + "+%41.txt";
        String file = owner.upload(new Form().file(hostile, "x")).at("/files/0/id");
        Manager.store(owner, "Taxes", "2025/a.pdf", "b.pdf");
        String upload = owner.upload(new Form().file("one.jpg", "1").file("two.jpg", "2"))
                .at("/id");
        owner.delete("/api/files/" + file).expect(204);
        owner.delete("/api/folders/Taxes").expect(204);
        owner.delete("/api/uploads/" + upload).expect(204);
        Manager.store(owner, "Taxes", "new.pdf");
        try (Manager trash = Manager.as(owner, "all", "/browse").follow("Trash")) {
            lists(trash, "one.jpg", "Taxes", hostile);
            assertThat(trash.page.textContent(".trash"))
                    .contains("Upload · 2 bytes", "Folder · 15 bytes", "File · 1 byte", "Deleted", "Kept until");
            trash.tab.inspect("trash");

            trash.press("Restore Taxes").tab.awaitText("[role=status]", "Restored Taxes (2) to All files.");
            trash.tab.glance("trash-restored");
            trash.follow("Taxes (2)").shows("2025", "b.pdf").follow("Trash");
            trash.press("Restore " + hostile).tab.awaitText("[role=status]", "+%41.txt to ü &?.");
            trash.press("Restore one.jpg").tab.awaitText("[role=status]", "the upload, with one.jpg in All files.");

            owner.delete("/files/one.jpg").expect(204);
            owner.delete("/files/two.jpg").expect(204);
            trash.follow("Trash")
                    .press("Delete for good: one.jpg")
                    .confirm("Delete one.jpg for good?")
                    .tab
                    .awaitText("main", "Deleted for good.");
            lists(trash, "two.jpg");
            trash.press("Empty trash")
                    .confirm("Delete everything in the trash for good?")
                    .tab
                    .awaitText("main", "The trash is empty");
            trash.tab.glance("trash-empty");
        }
    }

    @Test
    void withoutScriptsItIsPagedAndAsksBeforeErasing() {
        Http owner = Guarded.newUser("");
        Manager.store(
                owner, "p", IntStream.range(0, 53).mapToObj(String::valueOf).toArray(String[]::new));
        IntStream.range(0, 53).forEach(i -> owner.delete("/files/p/" + i).expect(204));
        try (Manager trash = Manager.as(Tab.withoutScripts(owner), owner, "all", "/trash")) {
            lists(trash.follow("Older"), "p/2", "p/1", "p/0");
            lists(trash.press("Restore p/1"), "p/2", "p/0");
            trash.press("Delete for good: p/2").tab.awaitText("main", "Delete p/2 for good?");
            lists(trash.follow("Cancel"), "p/2", "p/0");
            lists(trash.press("Delete for good: p/2").press("Yes, go on"), "p/0");

            trash.press("Empty trash").tab.awaitText("main", "Delete everything in the trash for good?");
            assertThat(owner.get("/api/trash?limit=100").each("items", "id")).hasSize(51);
            trash.press("Yes, go on").tab.awaitText("main", "The trash is empty");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void selectedItemsAreRestoredOrErasedTogether(boolean scripts) {
        Http owner = Guarded.newUser("");
        Manager.store(owner, "s", "a", "b", "c", "d", "e");
        List.of("a", "b", "c", "d", "e")
                .forEach(name -> owner.delete("/files/s/" + name).expect(204));
        try (Manager trash = Manager.as(scripts ? Tab.of(owner) : Tab.withoutScripts(owner), owner, "all", "/trash")) {
            trash.select("s/a", "s/c").press("Restore selected").tab.awaitText("main", "Restored the selected");
            lists(trash, "s/e", "s/d", "s/b");
            assertThat(owner.get("/files/s/c").text()).isEqualTo("c");

            trash.select("s/b", "s/e")
                    .press("Delete selected")
                    .tab
                    .awaitText("body", (scripts ? "2" : "the") + " selected items for good?");
            assertThat(owner.get("/api/trash").each("items", "id")).hasSize(3);
            lists(scripts ? trash.confirm("for good?") : trash.press("Yes, go on"), "s/d");
        }
    }

    @Test
    void aRestoreThatIsRefusedSaysWhy() {
        Http owner = Guarded.newUser(1000);
        owner.delete(owner.store("first.bin", Bytes.fresh(600))).expect(204);
        owner.store("second.bin", Bytes.fresh(600));
        try (Manager trash = Manager.as(owner, "all", "/trash")) {
            trash.press("Restore first.bin")
                    .tab
                    .awaitText("[role=alert]", "“first.bin” (600 bytes) was not restored, and is still in the trash.")
                    .awaitText("[role=alert]", "exceed your quota")
                    .glance("trash-refused");
            trash.press("Empty trash").asks("Delete everything").tab.glance("trash-confirm");
            BoundingBox yes = trash.page.locator("#confirm-dialog [value=yes]").boundingBox();
            trash.page.mouse().move(yes.x + 9, yes.y + 9);
            // The second half of a double click.
            trash.page.mouse().down(new Mouse.DownOptions().setClickCount(2));
            trash.page.mouse().up(new Mouse.UpOptions().setClickCount(2));
            trash.answer("Cancel");
            assertThat(owner.get("/api/trash").each("items", "id")).hasSize(1);

            owner.delete("/api/trash").expect(204);
            trash.press("Restore first.bin").tab.awaitText("[role=alert]", "may have been restored or erased");
        }
    }

    @Test
    void aReaderSeesTheTrashAndOtherAccountsDoNot() {
        Http owner = Guarded.newUser("");
        owner.delete(owner.store("private.txt", "x")).expect(204);
        String item = owner.get("/api/trash").at("/items/0/id");
        try (Manager trash = Manager.as(owner, "read", "/trash")) {
            lists(trash, "private.txt");
            assertThat(trash.page.locator("main button").count()).isZero();
        }
        Http other = Guarded.newUser("");
        for (String page : List.of("/trash?restored=file&path=private.txt", "/browse?deleted=" + item)) {
            assertThat(other.get(page).expect(200).text()).doesNotContain("private.txt");
        }
        for (String action : List.of("restore", "delete")) {
            assertThat(other.post("/trash/" + item + "/" + action, "application/x-www-form-urlencoded", "")
                            .expect(404)
                            .text())
                    .doesNotContain("private.txt");
        }
    }
}
