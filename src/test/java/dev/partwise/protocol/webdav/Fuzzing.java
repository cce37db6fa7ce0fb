package dev.partwise.protocol.webdav;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.protocol.webdav.lock.IfHeader;
import dev.partwise.protocol.webdav.xml.LockInfo;
import dev.partwise.protocol.webdav.xml.Propfind;
import dev.partwise.protocol.webdav.xml.Proppatch;
import dev.partwise.protocol.webdav.xml.XmlFragments;
import dev.partwise.support.Dav;
import java.util.Map;
import java.util.Set;

/** Jazzer's targets: any input is refused, or gives well-formed replies and clean paths. */
public final class Fuzzing {
    private static final DavUrls URLS = new DavUrls("/pre%20fix", "/dav", Set.of("host"));

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        String header = new String(input, ISO_8859_1);
        switch (System.getProperty("parser")) {
            case "dav-if" -> unlessRefused(() -> IfHeader.parse(header).holds(resource -> IfHeader.State.NONE));
            case "dav-address" ->
                unlessRefused(() -> URLS.path(header).ifPresent(path -> {
                    assertThat(FilePaths.clean(path)).isEqualTo(path);
                    assertThat(URLS.path(URLS.href(path, true))).contains(path);
                }));
            default -> {
                unlessRefused(
                        () -> wellFormed(Propfind.parse(input).answer(Map.of()).markup("")));
                unlessRefused(() -> wellFormed(LockInfo.parse(input).holder()));
                unlessRefused(() -> Proppatch.parse(input)
                        .changes()
                        .forEach((name, value) -> wellFormed(XmlFragments.empty(name) + value)));
            }
        }
    }

    private static void wellFormed(String markup) {
        Dav.parse(("<D:prop xmlns:D='DAV:'>" + markup + "</D:prop>").getBytes(UTF_8));
    }

    private static void unlessRefused(Runnable reading) {
        try {
            reading.run();
        } catch (Problem refused) {
            // The one allowed way to fail.
        }
    }
}
