package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Taking back a delete or a replace in a browser. */
class UndoTest {
    private final Http http = TestServer.shared().http();

    private String content(String path) {
        return http.get("/files/" + Http.encode(path).replace("%2F", "/"))
                .expect(200)
                .text();
    }

    @Test
    void undoBringsBackAllThatWasDeletedAndSaysWhatGotANumber() {
        Manager.store(http, "undo", "a.txt", "b.txt", "c.txt", "sub/d.txt");
        List<String> ids = http.get("/api/folders/undo").each("files", "id");
        try (Manager files = Manager.in(http, "undo")) {
            files.select("a.txt", "b.txt", "c.txt").press("Delete").asks("in the trash for up to 30 days");
            assertThat(files.page.textContent("#delete-dialog")).doesNotContain("for good");
            files.answer("Delete").reports("Deleted 3 files.").shows("sub").inspect("undo");
            files.tab.network(true, -1);
            files.press("Undo").reports("cannot be reached").tab.network(false, -1);
            files.press("Undo").reports("Undone.").shows("sub", "a.txt", "b.txt", "c.txt");
            assertThat(http.get("/api/folders/undo").each("files", "id")).isEqualTo(ids);
            assertThat(files.offersUndo()).isFalse();

            files.select("sub", "b.txt").press("Delete").answer("Delete").reports("Deleted 2 items.");
            http.store("undo/b.txt", "new");
            files.keys("Control+z").reports("“b.txt” was taken, so it is back as “b (2).txt”.");
            assertThat(content("undo/b (2).txt")).isEqualTo("b.txt");
            assertThat(content("undo/sub/d.txt")).isEqualTo("sub/d.txt");
        }
    }

    @Test
    void undoAfterAReplaceAlsoMovesBackWhatWasMoved() {
        Manager.store(http, "swap", "from/a", "from/b", "from/dir/new", "a", "dir/old");
        try (Manager files = Manager.in(http, "swap/from")) {
            files.select("dir", "a", "b").link("a").dragTo(files.link("swap"));
            files.asks("“dir” is taken").answer("Replace").asks("“a” is taken").answer("Replace");
            files.reports("Moved 3 items to “swap”. Replaced 2 items.").shows();
            files.press("Undo").reports("Undone.").shows("dir", "a", "b");
            Stream.of("from/a", "from/b", "from/dir/new", "a", "dir/old")
                    .forEach(path -> assertThat(content("swap/" + path)).isEqualTo(path));
            http.get("/files/swap/b").expect(404);
        }
    }

    @Test
    void undoReplacesNothingThatHasArrivedSince() {
        Manager.store(http, "since", "from/a", "a");
        try (Manager files = Manager.in(http, "since/from")) {
            files.link("a").dragTo(files.link("since"));
            files.asks("“a” is taken").answer("Replace").reports("Replaced 1 file.");
            http.store("since/from/a", "newcomer");
            files.press("Undo").reports("Its former name is taken. What it replaced is still in the trash.");
            assertThat(content("since/from/a")).isEqualTo("newcomer");
            assertThat(content("since/a")).isEqualTo("from/a");
        }
    }

    @Test
    void undoFollowsTheOpenFolderToTheNextPage() {
        Manager.store(http, "open", "in/dir/new", "dir/old");
        try (Manager files = Manager.in(http, "open/in/dir")) {
            files.choose("Move", "this folder").answer("open").focusIsOn("dir").answer("Move here");
            files.asks("“dir” is taken").answer("Replace").reports("Replaced 1 folder.");
            files.press("Undo").reports("Undone.").shows("new");
            assertThat(files.page.url()).endsWith("open%2Fin%2Fdir");
            assertThat(content("open/dir/old")).isEqualTo("dir/old");

            files.choose("Delete", "this folder").answer("Delete").reports("Deleted “dir”.");
            files.shows().press("Undo").shows("dir");
        }
    }

    @Test
    void anUndoThatTheQuotaRefusesSaysSoAndCanBeTriedAgain() {
        Http owner = Guarded.newUser(1000);
        owner.store("first.bin", Bytes.fresh(600));
        try (Manager files = Manager.as(owner, "all", "/browse")) {
            files.choose("Delete", "first.bin").answer("Delete").reports("Deleted “first.bin”.");
            String second = owner.store("second.bin", Bytes.fresh(600));
            files.press("Undo").reports("exceed your quota").reports("It is still in the trash.");
            files.inspect("undo-refused");
            owner.delete(second + "?permanent=true").expect(204);
            files.press("Undo").shows("first.bin");
        }
    }

    @Test
    void thePagesOfAFileAndOfAnUploadOfferUndoWithoutScripts() {
        String upload = http.upload(new Form()
                        .file("formed/<b>.txt", "b")
                        .file("formed/c.txt", "c")
                        .file("formed/d.txt", "d"))
                .at("/id");
        try (Manager files = new Manager(Tab.withoutScripts(http).open("/uploads/" + upload))) {
            assertThat(files.page.content()).doesNotContain("for good");
            files.press("Delete").tab.awaitText("#deleted", "Deleted 3 files.");
            http.get("/api/uploads/" + upload).expect(404);
            files.press("Undo").tab.awaitText("h1", "3 files stored");

            files.follow("formed/<b>.txt");
            assertThat(files.page.content()).doesNotContain("for good");
            files.press("Delete").shows("c.txt", "d.txt").tab.awaitText("#deleted", "Deleted “<b>.txt”.");
            files.press("Undo").tab.awaitText("h1", "<b>.txt");
        }
    }

    @Test
    void withTheTrashOffEveryDeleteWarnsAndNoneOffersUndo() {
        try (TestServer server = TestServer.start("partwise.trash.keep-for=0");
                Manager files = new Manager(Tab.of(server.http()))) {
            Manager.store(server.http(), "off", "a", "b", "c", "d", "to/b");
            files.tab.open("/browse?folder=off");
            files.choose("Delete", "a").asks("for good.").answer("Delete").reports("Deleted “a”.");
            assertThat(files.offersUndo()).isFalse();
            files.link("b").dragTo(files.link("to, folder"));
            files.asks("for good.").answer("Replace").reports("Replaced 1 file.");
            assertThat(files.offersUndo()).isFalse();

            files.follow("c").press("Delete").confirm("for good?").tab.awaitText("#deleted", "Deleted for good.");
            assertThat(files.offersUndo()).isFalse();
            files.follow("d")
                    .follow("Show upload")
                    .press("Delete")
                    .confirm("for good?")
                    .tab
                    .awaitText("#deleted", "Deleted for good.");
            assertThat(files.offersUndo()).isFalse();
            files.follow("Trash").tab.awaitText("main", "The trash is turned off");
        }
    }
}
