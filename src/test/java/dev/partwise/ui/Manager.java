package dev.partwise.ui;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Tab;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** The file manager in a tab, worked as a person does. */
final class Manager implements AutoCloseable {
    final Tab tab;
    final Page page;

    Manager(Tab tab) {
        this.tab = tab;
        this.page = tab.page();
        page.setDefaultTimeout(15_000);
        PlaywrightAssertions.setDefaultAssertionTimeout(15_000);
    }

    static Manager in(Http http, String folder) {
        return new Manager(Tab.of(http).open("/browse?folder=" + Http.encode(folder)));
    }

    static Manager as(Http owner, String scope, String target) {
        return as(Tab.of(owner), owner, scope, target);
    }

    /** Opens the page with a new token of that account. */
    static Manager as(Tab tab, Http owner, String scope, String target) {
        tab.page().setExtraHTTPHeaders(Map.of("Authorization", token(owner, scope)));
        return new Manager(tab.open(target));
    }

    static String token(Http owner, String scope) {
        return "Bearer "
                + owner.postJson("/api/tokens", Map.of("name", "browser", "scope", scope))
                        .at("/token");
    }

    /** Stores files in the folder, each with its own path as its content. */
    static void store(Http http, String folder, String... paths) {
        Form form = new Form();
        Stream.of(paths).forEach(path -> form.file(folder + "/" + path, path));
        http.upload(form);
    }

    Manager shows(String... names) {
        PlaywrightAssertions.assertThat(page.locator(".entries .about > a")).hasText(names);
        return this;
    }

    Manager reports(String text) {
        PlaywrightAssertions.assertThat(page.locator("#report:visible")).containsText(isolated(text));
        return this;
    }

    boolean offersUndo() {
        return page.locator("button:text-is('Undo'):visible").count() > 0;
    }

    /** In the dialog that was opened last. */
    Manager asks(String text) {
        PlaywrightAssertions.assertThat(page.locator("dialog:focus-within")).containsText(isolated(text));
        return this;
    }

    private static String isolated(String text) {
        return text.replace("“", "“\u2068").replace("”", "\u2069”");
    }

    Manager focusIsOn(String label) {
        PlaywrightAssertions.assertThat(page.locator(":focus")).hasAccessibleName(label);
        return this;
    }

    Locator labelled(String label) {
        return page.getByLabel(label, new Page.GetByLabelOptions().setExact(true));
    }

    Locator link(String name) {
        return page.getByRole(
                        AriaRole.LINK, new Page.GetByRoleOptions().setName(name).setExact(true))
                .first();
    }

    Manager follow(String name) {
        link(name).click();
        page.waitForLoadState();
        return this;
    }

    Manager select(String... names) {
        Stream.of(names).forEach(name -> labelled("Select " + name).check());
        return this;
    }

    Manager press(String button) {
        tab.press(button);
        return this;
    }

    Manager confirm(String question) {
        tab.confirm(question);
        return this;
    }

    Manager answer(String button) {
        page.locator("dialog:focus-within")
                .getByRole(
                        AriaRole.BUTTON,
                        new Locator.GetByRoleOptions().setName(button).setExact(true))
                .click();
        return this;
    }

    Manager choose(String action, String name) {
        press("Actions for " + name);
        page.getByRole(AriaRole.MENUITEM, new Page.GetByRoleOptions().setName(action))
                .click();
        return this;
    }

    Manager name(String name) {
        labelled("Name").fill(name);
        return keys("Enter");
    }

    Manager keys(String... keys) {
        Stream.of(keys).forEach(page.keyboard()::press);
        return this;
    }

    /** The names in the zip that is downloaded, without folders' own entries. */
    List<String> zipOf(Runnable click) throws IOException {
        try (ZipFile zip = new ZipFile(page.waitForDownload(click).path().toFile())) {
            return zip.stream()
                    .filter(entry -> !entry.isDirectory())
                    .map(ZipEntry::getName)
                    .toList();
        }
    }

    /** Looks at the page on a phone in the dark and on a desktop in the light. */
    Manager inspect(String name) {
        tab.glance("files-" + name);
        return this;
    }

    @Override
    public void close() {
        tab.close();
    }
}
