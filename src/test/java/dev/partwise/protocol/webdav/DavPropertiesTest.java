package dev.partwise.protocol.webdav;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Dav;
import dev.partwise.support.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;

@Tag("storage")
class DavPropertiesTest {
    private final Dav dav = Dav.ofNewUser();

    @BeforeEach
    void storeAFile() {
        dav.folder("d");
        dav.put("d/a", "a").expect(201);
    }

    @Test
    void propertiesFollowAFileThroughSavesMovesAndCopiesAndEndWithIt() {
        dav.set("d/a", "<z:colour>red</z:colour>").expect(207);
        dav.set("d", "<z:colour>blue</z:colour>").expect(207);

        dav.put("d/a", "b").expect(204);
        dav.transfer("MOVE", "d", "e").expect(201);
        dav.transfer("COPY", "e", "f").expect(201);
        dav.send("DELETE", "e/a", "").expect(204);
        dav.put("e/a", "c").expect(201);

        assertThat(dav.property("f/a", "z:colour")).isEqualTo("red");
        assertThat(dav.property("f", "z:colour")).isEqualTo("blue");
        assertThat(dav.property("e/a", "z:colour")).isNull();
        dav.transfer("COPY", "e/a", "f/a").expect(204);
        assertThat(dav.property("f/a", "z:colour")).isNull();
    }

    @Test
    void aValueKeepsItsMarkupLanguageAndBlanks() {
        dav.send("PROPPATCH", "d/a", """
                <propertyupdate xmlns="DAV:" xmlns:D="urn:other" xml:lang="de"><set><prop>
                <D:note><D:part at='"&#10;'> a&#13;<![CDATA[<&]]>😀</D:part></D:note></prop></set></propertyupdate>""").expect(207);

        Reply reply = dav.send("PROPFIND", "d", "", "Depth", "1");

        Element part = Dav.elements(reply, "part").get(0);
        assertThat(part.getNamespaceURI()).isEqualTo("urn:other");
        assertThat(part.getAttribute("at")).isEqualTo("\"\n");
        assertThat(part.getTextContent()).isEqualTo(" a\r<&😀");
        assertThat(Dav.elements(reply, "note").get(0).getAttribute("xml:lang")).isEqualTo("de");
    }

    @Test
    void aChangeIsAllOrNothing() {
        assertThat(Dav.statuses(dav.set("d/a", "<z:colour>red</z:colour><D:getetag>x</D:getetag>")))
                .containsExactly(403, 424);
        assertThat(dav.property("d/a", "z:colour")).isNull();

        assertThat(Dav.statuses(dav.set("d/a", "<z:one>" + "x".repeat(20_000) + "</z:one>")))
                .containsExactly(200);
        assertThat(Dav.statuses(dav.set("d/a", "<z:one/><z:two>" + "x".repeat(40_000) + "</z:two>")))
                .containsExactly(507);
        assertThat(dav.property("d/a", "z:one")).hasSize(20_000);
    }

    @Test
    void copiesCannotMultiplyLargeProperties() {
        dav.set("d/a", "<z:one>" + "x".repeat(3000) + "</z:one>").expect(207);
        dav.set("d", "<z:one>" + "x".repeat(3000) + "</z:one>").expect(207);
        for (int i = 0; i < 8; i++) {
            dav.transfer("COPY", "d", "twin").expect(201);
            dav.transfer("MOVE", "twin", "d/" + i).expect(201);
        }

        assertThat(dav.transfer("COPY", "d", "twin").problem(507, "storage_full"))
                .contains("properties");
        dav.send("PROPFIND", "twin", "", "Depth", "0").expect(404);
    }

    @Test
    void aStatedTimeHoldsForItsContentAlone() {
        String stated = "Sun, 09 Sep 2001 01:46:40 GMT";
        assertThat(dav.put("d/a", "b", "X-OC-Mtime", "1000000000").header("X-OC-Mtime"))
                .isEqualTo("accepted");
        dav.transfer("COPY", "d/a", "b").expect(201);
        dav.put("d/a", "c").expect(204);

        assertThat(dav.property("b", "D:getlastmodified")).isEqualTo(stated);
        assertThat(dav.send("HEAD", "b", "").header("Last-Modified")).isEqualTo(stated);
        assertThat(dav.property("d/a", "D:getlastmodified")).isNotEqualTo(stated);
        dav.put("d/a", "d", "X-OC-Mtime", "soon").problem(400, "invalid_request");
    }

    @Test
    void aNameThatXmlCannotHoldLeavesTheListingReadable() {
        dav.put("d/%EF%BF%BF&", "").expect(201);

        assertThat(Dav.texts(dav.send("PROPFIND", "d", "", "Depth", "1"), "href"))
                .contains("/dav/d/%EF%BF%BF%26");
    }

    @Test
    void xmlIsBoundedAndHasNoEntities(@TempDir Path folder) throws IOException {
        Path secret = Files.writeString(folder.resolve("secret"), "secret");
        String update =
                "<propertyupdate xmlns='DAV:'><set><prop><a xmlns='urn:z'>&e;</a></prop></set></propertyupdate>";

        for (String entity : List.of("SYSTEM '" + secret.toUri() + "'", "'text'")) {
            assertThat(dav.send("PROPPATCH", "d/a", "<!DOCTYPE a [<!ENTITY e " + entity + ">]>" + update)
                            .problem(400, "malformed_body"))
                    .contains("DOCTYPE");
        }
        dav.send("PROPPATCH", "d/a", "<?xml version='1.1'?>" + update.replace("&e;", "&#1;"))
                .problem(400, "malformed_body");
        dav.send("PROPPATCH", "d/a", "<?xml version='1.0' encoding='none'?><a/>")
                .problem(400, "malformed_body");
        dav.set("d/a", "<z:a>".repeat(100) + "</z:a>".repeat(100)).problem(400, "malformed_body");
        dav.set("d/a", " ".repeat(70_000)).problem(413, "too_large");
        dav.set("d/a", IntStream.range(0, 300).mapToObj(i -> "<z:a" + i + "/>").collect(Collectors.joining()))
                .problem(413, "too_large");
        assertThat(dav.property("d/a", "z:a")).isNull();
    }

    private List<String> checksums(String path) {
        return Dav.texts(dav.send("PROPFIND", path, "", "Depth", "0").expect(207), "checksum");
    }

    @ParameterizedTest
    @CsvSource({
        "OC-Checksum, SHA1:A9993E364706816ABA3E25717850C26C9CD0D89D, SHA1:a9993e364706816aba3e25717850c26c9cd0d89d",
        "OC-Checksum, Adler32:24d0127, ADLER32:024d0127",
        "Content-MD5, kAFQmDzST7DWlj99KOF/cg==, MD5:900150983cd24fb0d6963f7d28e17f72",
        "Digest, MD5=kAFQmDzST7DWlj99KOF/cg==, MD5:900150983cd24fb0d6963f7d28e17f72",
        "Upload-Checksum, md5 kAFQmDzST7DWlj99KOF/cg==, MD5:900150983cd24fb0d6963f7d28e17f72"
    })
    void aStatedChecksumIsVerifiedAndListedWhileTheContentStays(String header, String stated, String listed) {
        dav.put("sum", "abc", header, stated).expect(201);
        dav.put("sum", "abd", header, stated).problem(400, "checksum_mismatch");
        dav.transfer("COPY", "sum", "copy").expect(201);

        assertThat(dav.read("sum")).isEqualTo("abc");
        assertThat(checksums("copy")).singleElement().asString().startsWith(listed);
        dav.put("copy", "abd").expect(204);
        assertThat(checksums("copy")).isEmpty();
    }

    @Test
    void aChecksumThatCannotBeVerifiedIsRefused() {
        dav.put("sum", "abc", "OC-Checksum", "WHIRLPOOL:00").problem(400, "invalid_request");
        dav.put("sum", "abc", "OC-Checksum", "SHA1:<x/>").problem(400, "invalid_request");
        dav.put("sum", "abc", "Trailer", "content-digest").problem(400, "invalid_request");
    }

    @Test
    void rclonesProppatchSetsTheTimeButNoOtherChecksum() {
        String patch =
                "<D:lastmodified>%d</D:lastmodified><checksums xmlns='http://owncloud.org/ns'> <checksum>%s</checksum> </checksums>";
        dav.put("sum", "abc", "OC-Checksum", "ADLER32:024d0127").expect(201);

        assertThat(Dav.statuses(dav.set("sum", patch.formatted(60, "ADLER32:024d0127"))))
                .containsExactly(200);
        assertThat(Dav.statuses(dav.set("sum", patch.formatted(120, "ADLER32:00000001"))))
                .containsExactly(403, 424);
        assertThat(dav.property("sum", "D:getlastmodified")).isEqualTo("Thu, 01 Jan 1970 00:01:00 GMT");
    }
}
