package dev.partwise.links.inbox;

import static dev.partwise.support.Asking.form;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Asking;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StableExportsTest {
    private static final Map<String, Object> NAME = Map.of("name", "name", "label", "Your name");
    private static final Map<String, Object> CLASS =
            Map.of("name", "class", "label", "Class", "type", "choice", "choices", List.of("7a", "7b"));

    private final Http owner = Guarded.newUser("");
    private final Asking link = Asking.of(owner, "questions", List.of(NAME, CLASS));

    private String send(String name, String group, String file) {
        return link.stranger()
                .post(link.url(), form("file", file).field("name", name).field("class", group))
                .expect(201)
                .at("/id");
    }

    @Test
    void changingTheQuestionsOrTheFolderRenamesNobodysFolder() {
        link.change("folder", "Old/{field.name}");
        send("Anna", "7a", "a.pdf");

        link.change("questions", List.of(CLASS));
        link.change("folder", "New");
        link.change("title", "Other");
        send("", "7b", "b.pdf");

        assertThat(link.zip()).containsOnlyKeys("Anna/a.pdf", "Upload 1/New/b.pdf");
        assertThat(link.sheet("Your name", "Class", "Folder in the zip"))
                .containsExactly("Anna|7a|Anna", "|7b|Upload 1");
    }

    @Test
    void namesakesInDifferentClassesStayApartAndEachRowNamesItsFiles() {
        send("Anna Schmidt", "7a", "essay.pdf");
        send("Anna Schmidt", "7b", "essay.pdf");
        send("anna schmidt", "7a", "essay.pdf");

        assertThat(link.zip())
                .containsOnlyKeys("Anna Schmidt/essay.pdf", "Anna Schmidt (2)/essay.pdf", "Anna Schmidt/essay (2).pdf");
        assertThat(link.sheet("Class", "Files in the zip"))
                .containsExactly(
                        "7a|Anna Schmidt/essay.pdf", "7b|Anna Schmidt (2)/essay.pdf", "7a|Anna Schmidt/essay (2).pdf");
    }

    @Test
    void deletingAnUploadRenumbersNobodyWhoHasBeenExported() {
        List<String> first = List.of(send("Anna", "7a", "a.pdf"), send("", "7a", "b.pdf"));
        send("Anna", "7b", "c.pdf");
        send("", "7b", "d.pdf");
        assertThat(link.zip()).hasSize(4);

        first.forEach(id -> owner.erase("/api/uploads/" + id).expect(204));

        assertThat(link.zip()).containsOnlyKeys("Anna (2)/c.pdf", "Upload 2/d.pdf");
    }

    @Test
    void theSpreadsheetListsThoseWhoHaveSentNothing() {
        link.change("questions", Asking.DOCUMENTS);
        link.add("Anna", "first@example.org");
        link.add("Anna", "second@example.org").send(form("bank", "b.pdf"));

        assertThat(link.sheet("Recipient's email", "Status", "Missing", "Bank statement"))
                .containsExactly(
                        "second@example.org|partial|Passport|Anna (2)/b.pdf",
                        "first@example.org|waiting|Passport\nBank statement|");
    }
}
