package dev.partwise.support;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.options.AriaRole;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A tab of real Chromium, with no cookies at first. */
public final class Tab implements AutoCloseable {
    private static Browser browser;

    private final BrowserContext context;
    private final Page page;
    private final String base;

    private Tab(Http http, boolean scripts) {
        context = browser()
                .newContext(new Browser.NewContextOptions()
                        .setJavaScriptEnabled(scripts)
                        .setViewportSize(1200, 800));
        page = context.newPage();
        base = http.base();
    }

    public static Tab of(Http http) {
        return new Tab(http, true);
    }

    public static Tab withoutScripts(Http http) {
        return new Tab(http, false);
    }

    private static synchronized Browser browser() {
        String chromium = Commands.require("chromium");
        if (browser == null) {
            browser = Playwright.create(
                            new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")))
                    .chromium()
                    .launch(new BrowserType.LaunchOptions()
                            .setExecutablePath(Path.of(chromium))
                            // The browser's own services reach nothing.
                            .setArgs(List.of(
                                    "--disable-gpu",
                                    "--disable-quic",
                                    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1")));
        }
        return browser;
    }

    public Page page() {
        return page;
    }

    public Tab open(String target) {
        page.navigate(target.startsWith("/") ? base + target : target);
        return this;
    }

    public void press(String button) {
        page.getByRole(
                        AriaRole.BUTTON,
                        new Page.GetByRoleOptions().setName(button).setExact(true))
                .first()
                .click();
    }

    @Override
    public void close() {
        context.close();
    }
}
