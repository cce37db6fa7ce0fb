package dev.partwise.files.mediatype;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.tika.detect.MagicDetector;
import org.apache.tika.metadata.Metadata;
import org.apache.tika.mime.MimeTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.test.util.ReflectionTestUtils;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

class SignaturesTest {
    private static final MimeTypes TIKA = MimeTypes.getDefaultMimeTypes();

    private static void assertAsTika(byte[] head) throws IOException {
        assertThat(ContentTypes.bySignature(head))
                .as(() -> HexFormat.of().formatHex(head, 0, Math.min(head.length, 80)))
                .isEqualTo(TIKA.detect(new ByteArrayInputStream(head), new Metadata()));
    }

    /** Each of Tika's rules is written, with those around it, over random bytes and over text. */
    @Test
    void everyRuleGivesTheTypeThatTikaGives() throws Exception {
        NodeList matches = DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(MimeTypes.class.getResourceAsStream("tika-mimetypes.xml"))
                .getElementsByTagName("match");
        Random random = new Random(9);
        Set<Object> types = new HashSet<>();
        for (int i = 0; i < matches.getLength(); i++) {
            for (boolean text : List.of(true, false)) {
                byte[] head = "some words\n".repeat(300).getBytes(US_ASCII);
                if (!text) {
                    random.nextBytes(head);
                }
                for (Element match = (Element) matches.item(i);
                        match.getTagName().equals("match");
                        match = (Element) match.getParentNode()) {
                    if (match.hasAttribute("value") && match.hasAttribute("type")) {
                        byte[] value = ReflectionTestUtils.invokeMethod(
                                MagicDetector.class,
                                "decodeValue",
                                match.getAttribute("value"),
                                match.getAttribute("type"));
                        int at = Integer.parseInt(
                                "0" + match.getAttribute("offset").split(":", -1)[0]);
                        if (value != null && at + value.length < head.length) {
                            System.arraycopy(value, 0, head, at, value.length);
                        }
                    }
                }
                assertAsTika(head);
                assertAsTika(Arrays.copyOf(head, 1 + random.nextInt(40)));
                types.add(ContentTypes.bySignature(head));
            }
        }
        assertThat(types).hasSizeGreaterThan(300);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<DIV>x",
                "BZh9",
                "digraph g {}",
                "%% a\n%PDF-1.4",
                "%!PS-Adobe-3.0\n%AI5_FileFormat 2\n",
                "  0\nSECTION\n  2\nHEADER\n",
                "function a = b",
                "<?xml version=\"1.0\"?><svg xmlns=\"http://www.w3.org/2000/svg\"/>",
                "From: a\nTo: b\nSubject: c\nDate: d\n",
                "User-agent: *\nDisallow: /\n"
            })
    void patternsGiveTheTypeThatTikaGives(String text) throws IOException {
        assertAsTika(text.getBytes(US_ASCII));
    }
}
