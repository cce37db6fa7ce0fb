package dev.partwise.ui;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MarkdownTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "<script>x</script>", "a <img src=x onerror=y>", "[a](javascript:x)", "[a](JaVa&#115;cript:x)",
                        "<javascript:x>",
                "[a](data:text/html,x)", "[a](//example.org)", "[a](/account)", "![a](picture.png)",
                        "[a]\n\n[a]: vbscript:x",
                "~~[a](javascript:x)~~", "| [a](javascript:x) |\n|-|\n| ![b](c) |"
            })
    void nothingRunsLoadsOrLeadsIntoTheSite(String text) {
        assertThat(Markdown.html(text)).doesNotContain("<script", "<img", "<a ");
    }

    @Test
    void aRemotePictureBecomesALinkUnlessItIsInOne() {
        assertThat(Markdown.html(
                        "![map](https://example.org/\"m) [![ok](https://example.org/b)](mailto:a@example.org)"))
                .isEqualTo("<p><a href=\"https://example.org/&quot;m\" rel=\"nofollow noreferrer\">[Picture: map]</a> "
                        + "<a href=\"mailto:a@example.org\" rel=\"nofollow noreferrer\">[Picture: ok]</a></p>\n");
    }

    @Test
    void deepNestingStaysText() {
        for (String text : List.of(
                ">".repeat(20_000) + "x",
                "- ".repeat(10_000) + "x",
                "*".repeat(10_000) + "x" + "*".repeat(10_000),
                "![".repeat(5000) + "x" + "](a)".repeat(5000))) {
            assertThat(Markdown.html(text)).contains("x");
        }
    }

    @Test
    void aSmallTextCannotGrowWithoutBound() {
        String table = "|a".repeat(100) + "\n" + "|-".repeat(100) + "\n" + "|x\n".repeat(150) + "\n";

        assertThatThrownBy(() ->
                        Markdown.html("[a]: https://example.org/" + "x".repeat(50_000) + "\n\n" + "[a] ".repeat(1000)))
                .hasMessageContaining("too long");
        assertThatThrownBy(() -> Markdown.html(table.repeat(10))).hasMessageContaining("tables are too large");
    }

    @Test
    void frontMatterIsShownAsItIsWritten() {
        assertThat(Markdown.html("---\ntitle: <b>\ntags: [a]\n---\n# Hello"))
                .isEqualTo("<pre><code>title: &lt;b&gt;\ntags: [a]\n</code></pre>\n<h2>Hello</h2>\n");
        assertThat(Markdown.html("---\n\nNote: rules\n\n---\n")).doesNotContain("<pre>");
    }
}
