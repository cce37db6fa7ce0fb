package dev.partwise.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.CDPSession;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.BoundingBox;
import com.microsoft.playwright.options.ColorScheme;
import com.microsoft.playwright.options.FilePayload;
import com.microsoft.playwright.options.ReducedMotion;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A tab of real Chromium, with no cookies at first, nine hours ahead of UTC. */
public final class Tab implements AutoCloseable {
    private static final Path AXE = Path.of("node_modules/axe-core/axe.min.js");

    /** Nobody looks at the screenshots of CI. */
    private static final boolean PHOTOGRAPHS = System.getenv("CI") == null;

    private static final Map<String, Browser> browsers = new HashMap<>();
    private static Playwright playwright;

    /** The tools' own styles are refused by the page's policy, which is no fault of the page. */
    private boolean inspecting;

    private final BrowserContext context;
    private final Page page;
    private final String base;
    private final List<String> faults = new ArrayList<>();
    private CDPSession devTools;

    private Tab(String program, Http http, boolean scripts) {
        context = browser(program)
                .newContext(new Browser.NewContextOptions()
                        .setJavaScriptEnabled(scripts)
                        .setTimezoneId("Asia/Tokyo")
                        .setLocale("en-GB")
                        .setReducedMotion(ReducedMotion.REDUCE)
                        .setViewportSize(1200, 800));
        page = context.newPage();
        base = http.base();
        page.onDialog(dialog -> {
            if (dialog.type().equals("alert")) {
                faults.add("alert: " + dialog.message());
            }
            dialog.accept();
        });
        page.onPageError(faults::add);
        page.onConsoleMessage(message -> {
            if (message.text().contains("Content Security Policy") && !inspecting) {
                faults.add(message.text());
            }
        });
    }

    public static Tab of(Http http) {
        return new Tab(quickest(), http, true);
    }

    public static Tab withoutScripts(Http http) {
        return new Tab(quickest(), http, false);
    }

    /** A tab of the whole browser, since the headless shell cannot show a PDF. */
    public static Tab withPdfViewer(Http http) {
        return new Tab(Commands.require("chromium"), http, true);
    }

    /** The headless shell is the same engine without the browser's own windows, which take a third of a test's time. */
    private static String quickest() {
        return Commands.find("chromium-headless-shell").orElseGet(() -> Commands.require("chromium"));
    }

    private static synchronized Browser browser(String program) {
        if (playwright == null) {
            playwright = Playwright.create(
                    new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
        }
        return browsers.computeIfAbsent(program, Tab::launch);
    }

    private static Browser launch(String program) {
        return playwright
                .chromium()
                .launch(new BrowserType.LaunchOptions()
                        .setExecutablePath(Path.of(program))
                        // The browser's own services reach nothing.
                        .setArgs(List.of(
                                "--disable-gpu",
                                "--disable-quic",
                                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1")));
    }

    public Page page() {
        return page;
    }

    public Tab open(String target) {
        page.navigate(target.startsWith("/") ? base + target : target);
        return this;
    }

    public Tab press(String button) {
        page.getByRole(
                        AriaRole.BUTTON,
                        new Page.GetByRoleOptions().setName(button).setExact(true))
                .first()
                .click();
        return this;
    }

    /** Says yes in the dialog of a form, whose question must have that text. */
    public Tab confirm(String question) {
        awaitText("#confirm-dialog[open]", question).page.click("#confirm-dialog [value=yes]");
        return this;
    }

    public static FilePayload file(String name, byte[] content) {
        return new FilePayload(
                name,
                requireNonNullElse(URLConnection.guessContentTypeFromName(name), "application/octet-stream"),
                content);
    }

    public static FilePayload file(String name, String content) {
        return file(name, content.getBytes(UTF_8));
    }

    public Tab choose(FilePayload... files) {
        page.setInputFiles("#files", files);
        return this;
    }

    /** Drags a real file or folder onto the page. */
    public void drop(Path path) {
        drop(path, 600, 250);
    }

    public void drop(Path path, String onto) {
        BoundingBox box = page.locator(onto).boundingBox();
        drop(path, box.x + box.width / 2, box.y + box.height / 2);
    }

    private void drop(Path path, double x, double y) {
        for (String type : List.of("dragEnter", "dragOver", "drop")) {
            send(
                    "Input.dispatchDragEvent",
                    Map.of(
                            "type",
                            type,
                            "x",
                            x,
                            "y",
                            y,
                            "data",
                            Map.of("items", List.of(), "files", List.of(path.toString()), "dragOperationsMask", 1)));
        }
    }

    /** A negative speed is no limit. */
    public void network(boolean offline, int bytesASecond) {
        send("Network.enable", Map.of());
        send(
                "Network.emulateNetworkConditions",
                Map.of("offline", offline, "latency", 0, "downloadThroughput", -1, "uploadThroughput", bytesASecond));
    }

    private void send(String method, Map<String, ?> parameters) {
        if (devTools == null) {
            devTools = context.newCDPSession(page);
        }
        devTools.send(
                method,
                com.google.gson.JsonParser.parseString(Json.write(parameters)).getAsJsonObject());
    }

    public Tab awaitText(String selector, String text) {
        PlaywrightAssertions.assertThat(page.locator(selector))
                .containsText(text, new LocatorAssertions.ContainsTextOptions().setTimeout(30_000));
        return this;
    }

    public void checkAccessible() {
        Commands.require(Files.exists(AXE), "axe-core is not installed (npm ci)");
        inspecting = true;
        if (page.evaluate("typeof axe").equals("undefined")) {
            page.evaluate(assertDoesNotThrow(() -> Files.readString(AXE)) + ";0");
        }
        assertThat(
                        (String)
                                page.evaluate(
                                        "axe.run({iframes: false, resultTypes: ['violations']}).then(r => r.violations.map(v => v.id + ': ' + v.nodes.map(n => n.html + n.failureSummary)).join())"))
                .as(page.url())
                .isEmpty();
        inspecting = false;
    }

    /** Checks and photographs the page, light and dark, on a desktop and on a phone, where it must not scroll sideways. */
    public Tab inspect(String name) {
        return PHOTOGRAPHS ? inspect(name, List.of("-phone-dark", "-phone", "-dark", "")) : glance(name);
    }

    /** The same in two of the four looks. */
    public Tab glance(String name) {
        return inspect(name, List.of("-phone-dark", ""));
    }

    private Tab inspect(String name, List<String> looks) {
        for (String look : looks) {
            boolean phone = look.contains("phone");
            page.setViewportSize(phone ? 375 : 1100, 720);
            page.emulateMedia(new Page.EmulateMediaOptions()
                    .setColorScheme(look.contains("dark") ? ColorScheme.DARK : ColorScheme.LIGHT)
                    .setReducedMotion(ReducedMotion.REDUCE));
            page.waitForLoadState();
            inspecting = true;
            if (PHOTOGRAPHS) {
                page.screenshot(new Page.ScreenshotOptions()
                        .setFullPage(true)
                        .setPath(Path.of("target/screenshots", name + look + ".png")));
            }
            // Between them these two have both layouts and both sets of colours.
            if (phone == look.contains("dark")) {
                checkAccessible();
            }
            inspecting = false;
            assertThat(page.evaluate("document.documentElement.scrollWidth <= innerWidth"))
                    .as(name + " fits")
                    .isEqualTo(true);
        }
        return this;
    }

    @Override
    public void close() {
        context.close();
        assertThat(faults).isEmpty();
    }
}
