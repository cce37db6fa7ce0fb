package dev.partwise.protocol.widget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.Route;
import com.microsoft.playwright.options.WaitForSelectorState;
import dev.partwise.platform.db.Ids;
import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.Http;
import dev.partwise.support.Tab;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the examples of docs/widgets.md with the widgets' own packages in Chromium. */
class RealWidgetsTest {
    /** An exact multiple of FilePond's chunk size. */
    private static final int SIZE = 10_000_000;

    private final Http http = TestServer.shared().http();

    private Tab page(String widget, String script, boolean onLink, UnaryOperator<String> change) throws IOException {
        Path library = Path.of("node_modules", script);
        Commands.require(Files.exists(library), script + " is not installed (npm ci)");
        String example = change.apply(Files.readString(Path.of("docs/widgets.md"))
                .replaceFirst("(?s).*\n### " + widget + "\n.*?```js\n(.*?)```.*", "$1"));
        Tab tab = Tab.of(http);
        tab.page()
                .route(
                        "**/widget",
                        route -> route.fulfill(new Route.FulfillOptions()
                                .setContentType("text/html")
                                .setBody(
                                        example.contains("#drop")
                                                ? "<div id=drop>Drop</div>"
                                                : "<input type=file id=picker multiple>")));
        tab.open("/widget").page().addScriptTag(new Page.AddScriptTagOptions().setPath(library));
        tab.page()
                .addScriptTag(new Page.AddScriptTagOptions()
                        .setContent(
                                onLink
                                        ? "const link = '"
                                                + http.postJson("/api/requests", Map.of("max_files", 2))
                                                        .at("/url") + "';" + example
                                        : "const link = '/api/uploads';" + example.replace("${link}", "/api")));
        return tab;
    }

    private List<String> stored(String name) {
        return http.get("/api/files?q=" + Http.encode(name)).each("files", "sha256");
    }

    private static void choose(Tab tab, String name, byte[] content) throws IOException {
        tab.page()
                .locator("input[type=file]")
                .first()
                .setInputFiles(Files.write(TestServer.newFolder().resolve(name), content));
    }

    static Stream<Arguments> widgets() {
        return Stream.of(true, false)
                .flatMap(onLink -> Stream.of(
                        Arguments.of("Dropzone", "dropzone/dist/dropzone-min.js", onLink, "", ""),
                        Arguments.of("Resumable.js", "resumablejs/resumable.js", onLink, "", ""),
                        Arguments.of(
                                "Resumable.js",
                                "resumablejs/resumable.js",
                                onLink,
                                "target:",
                                "method: 'octet', target:"),
                        Arguments.of("Flow.js", "@flowjs/flow.js/dist/flow.js", onLink, "", ""),
                        Arguments.of("FilePond", "filepond/dist/filepond.js", onLink, "", ""),
                        Arguments.of(
                                "FilePond",
                                "filepond/dist/filepond.js",
                                onLink,
                                "chunkUploads: true",
                                "chunkUploads: false"),
                        Arguments.of("Uppy", "uppy/dist/uppy.min.js", onLink, "", ""),
                        Arguments.of(
                                "Uppy",
                                "uppy/dist/uppy.min.js",
                                onLink,
                                "Uppy.XHRUpload, { endpoint: link",
                                "Uppy.Tus, { parallelUploads: 3, endpoint: `${link}/tus/`"),
                        Arguments.of("tus-js-client", "tus-js-client/dist/tus.js", onLink, "", ""),
                        Arguments.of(
                                "tus-js-client",
                                "tus-js-client/dist/tus.js",
                                onLink,
                                "parallelUploads: 3",
                                onLink
                                        ? "protocol: 'ietf-draft-05', chunkSize: 3000000"
                                        : "protocol: 'ietf-draft-03', chunkSize: 3000000")));
    }

    @ParameterizedTest(name = "{0}, on a link: {2} {4}")
    @MethodSource("widgets")
    void eachEndsWithOneWholeFile(String widget, String script, boolean onLink, String option, String replacement)
            throws IOException {
        String name = Ids.next() + ".bin";
        byte[] content = Bytes.fresh(SIZE);
        try (Tab tab = page(widget, script, onLink, example -> {
            assertThat(example).contains(option);
            return example.replace(option, replacement);
        })) {
            List<String> refusals = new ArrayList<>();
            tab.page().onResponse(reply -> {
                if (reply.status() >= 400 && !reply.url().contains("favicon")) {
                    refusals.add(reply.status() + " " + reply.url());
                }
            });
            choose(tab, name, content);
            tab.page().waitForCondition(() -> !stored(name).isEmpty() || !refusals.isEmpty());
            tab.page().waitForTimeout(200);
            assertThat(refusals).isEmpty();
            assertThat(stored(name)).containsExactly(Bytes.sha256(content));
        }
    }

    @ParameterizedTest(name = "{0}, chunk {2} lost")
    @CsvSource({"Resumable.js, resumablejs/resumable.js, 4", "Flow.js, @flowjs/flow.js/dist/flow.js, 2"})
    void atItsDefaultsAWidgetStoresAnEditedFileUnmixed(String widget, String script, int lost) throws IOException {
        String name = Ids.next() + ".bin";
        byte[] edited = Bytes.fresh(6 << 20);
        UnaryOperator<String> defaults = example -> example.replaceAll("(?m)^  (generate|permanent|min).*$", "");
        try (Tab tab = page(widget, script, false, defaults)) {
            List<String> kept = new ArrayList<>();
            tab.page().route(Pattern.compile("ChunkNumber=" + lost + "&"), hanging -> {});
            tab.page().onResponse(reply -> {
                if (reply.request().method().equals("POST")) {
                    kept.add(reply.url());
                }
            });
            choose(tab, name, Bytes.fresh(edited.length));
            tab.page().waitForCondition(() -> kept.size() == 5);
        }
        try (Tab tab = page(widget, script, false, defaults)) {
            choose(tab, name, edited);
            tab.page().waitForCondition(() -> !stored(name).isEmpty());
            assertThat(stored(name)).containsExactly(Bytes.sha256(edited));
        }
    }

    @Test
    void filePondsUndoButtonRemovesTheUpload() throws IOException {
        String name = Ids.next();
        try (Tab tab = page("FilePond", "filepond/dist/filepond.js", true, example -> example)) {
            choose(tab, name, Bytes.fresh(SIZE));
            tab.page()
                    .waitForSelector(
                            "[data-filepond-item-state=processing-complete]",
                            new Page.WaitForSelectorOptions().setState(WaitForSelectorState.ATTACHED));
            assertThat(stored(name)).hasSize(1);
            tab.page().evaluate("FilePond.find(document.querySelector('.filepond--root')).removeFile({revert: true})");
            await().until(() -> stored(name).isEmpty());
        }
    }

    @Test
    void uppyKeepsTheFolderOfADroppedFile() throws IOException {
        String folder = Ids.next();
        try (Tab tab = page("Uppy", "uppy/dist/uppy.min.js", true, example -> example)) {
            tab.page()
                    .evaluate(
                            "folder => { uppy.addFile({name: '照片.txt', data: new Blob(['x']), meta: {relativePath: `/${folder}/照片.txt`}}); }",
                            folder);
            tab.page().waitForCondition(() -> !stored(folder + "/照片.txt").isEmpty());
            assertThat(http.get("/files/Received/Untitled/" + folder + "/" + Http.encode("照片.txt"))
                            .text())
                    .isEqualTo("x");
        }
    }
}
