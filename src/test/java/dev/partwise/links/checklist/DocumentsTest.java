package dev.partwise.links.checklist;

import static dev.partwise.support.Asking.form;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Asking;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Tus;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** How each way of uploading says which document a file is. */
class DocumentsTest {
    private static final byte[] PDF = Asking.PDF.getBytes(UTF_8);

    private final Http owner = Guarded.newUser("");
    private final Asking link = Asking.of(owner, "questions", Asking.DOCUMENTS);
    private final Http stranger = link.stranger();
    private final Asking.Person ada = link.add("Ada", "");

    private static Form part(Form others, String field, String name, String content) {
        return others.part("form-data; name=\"" + field + "\"; filename=\"" + name + "\"", content.getBytes(UTF_8));
    }

    private String hold(String url, String field) {
        Tus tus = new Tus(stranger, url + "/tus/");
        String upload = tus.create(PDF.length, "filename", field + ".pdf", "field", field, "hold", "");
        tus.patch(upload, PDF, 0, PDF.length).expect(204);
        return upload.substring(upload.lastIndexOf('/') + 1);
    }

    @Test
    void throughTheCommonUrlTheRequiredOnesComeTogether() {
        assertThat(stranger.post(link.url(), form("passport", "a.pdf")).problem(400, "invalid_request"))
                .contains("Bank statement")
                .doesNotContain("Passport", "Photo");
        assertThat(new Tus(stranger, link.url() + "/tus/")
                        .tryCreate(9, "filename", "a.pdf", "field", "bank")
                        .problem(400, "invalid_request"))
                .contains("Passport");
        String passport = hold(link.url(), "passport");
        stranger.post(link.url(), new Form().field("_tus", passport)).problem(400, "invalid_request");

        stranger.post(link.url(), form("passport", "a.pdf", "bank", "b.pdf")).expect(201);
        stranger.post(link.url(), new Form().field("_tus", passport).field("_tus", hold(link.url(), "bank")))
                .expect(201);

        assertThat(link.sheet("Recipient", "Passport", "Bank statement", "Other details"))
                .containsExactly(
                        "|Upload 1/a.pdf|Upload 1/b.pdf|", "|Upload 2/passport.pdf|Upload 2/bank.pdf|", "Ada|||");
    }

    @Test
    void inTusTheMetadataNamesTheDocument() {
        Tus tus = new Tus(stranger, ada.url() + "/tus/");
        tus.patch(tus.create(PDF.length, "filename", "a.pdf", "field", "passport"), PDF, 0, PDF.length)
                .expect(204);
        assertThat(ada.progress()).isEqualTo("partial bank");

        String held = hold(ada.url(), "bank");
        assertThat(ada.progress()).isEqualTo("partial bank");
        ada.send(new Form().field("_tus", held));
        assertThat(ada.progress()).isEqualTo("complete");
    }

    @Test
    void inAWidgetThePartsNameDoes() {
        for (int i = 0; i < 2; i++) {
            String query = "?dzuuid=a&dzchunksize=4&dztotalfilesize=8&dztotalchunkcount=2&dzchunkindex=" + i;
            stranger.post(ada.url() + query, part(new Form(), "passport", "a.pdf", i == 0 ? "%PDF" : "-1.4"));
        }
        assertThat(ada.progress()).isEqualTo("partial bank");
        stranger.post(ada.url() + "/filepond", part(new Form().field("bank", "{}"), "bank", "b.txt", "b"))
                .expect(200);
        assertThat(ada.progress()).isEqualTo("complete");
    }

    @Test
    void filePondsChunksAreTheDocumentOfItsMetadataField() {
        String id = stranger.post(
                        ada.url() + "/filepond", new Form().field("bank", "{}"), "Upload-Length", "" + PDF.length)
                .expect(200)
                .text();
        stranger.send(
                        "PATCH",
                        ada.url() + "/filepond?patch=" + id,
                        PDF,
                        "Upload-Offset",
                        "0",
                        "Upload-Name",
                        "a.pdf",
                        "Content-Type",
                        Tus.BYTES)
                .expect(204);

        assertThat(ada.progress()).isEqualTo("partial passport");
        assertThat(stranger.post(link.url() + "/filepond", new Form().field("bank", "{}"), "Upload-Length", "9")
                        .problem(400, "invalid_request"))
                .contains("Passport");
    }

    @Test
    void aDocumentsOwnTypesReplaceThoseOfTheLink() {
        link.change("allow_types", List.of("text/plain"));
        byte[] text = "plain text\n".repeat(2000).getBytes(UTF_8);
        Tus tus = new Tus(stranger, ada.url() + "/tus/");

        assertThat(stranger.post(ada.url(), part(new Form(), "passport", "a.txt", "text"))
                        .problem(415, "type_not_allowed"))
                .contains("Passport");
        tus.patch(tus.create(text.length + 1, "filename", "a.txt", "field", "passport"), text, 0, text.length)
                .problem(415, "type_not_allowed");
        stranger.post(ada.url(), form("bank", "a.pdf")).problem(415, "type_not_allowed");
        stranger.post(ada.url(), form("file", "a.pdf")).problem(415, "type_not_allowed");
        assertThat(ada.progress()).startsWith("waiting");
        ada.send(part(form("passport", "a.pdf"), "bank", "b.txt", "text"));
        assertThat(ada.progress()).isEqualTo("complete");
    }

    @Test
    void textIsNoDocumentAndOnlyADocumentHasTypes() {
        assertThat(stranger.post(ada.url(), form("bank", "a.pdf").field("passport", "a.pdf"))
                        .problem(400, "invalid_request"))
                .contains("passport=@FILE");
        owner.patchJson(
                        link.api(),
                        Map.of("questions", List.of(Map.of("name", "a", "allow_types", List.of("image/*")))))
                .problem(400, "invalid_request");
    }

    @Test
    void aBrowsersEmptyFileInputIsNoDocument() {
        ada.send(part(form("bank", "a.pdf"), "passport", "", ""));

        assertThat(ada.progress()).isEqualTo("partial passport");
    }
}
