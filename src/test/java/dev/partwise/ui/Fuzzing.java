package dev.partwise.ui;

import static dev.partwise.support.Fuzz.unlessRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Fuzz;
import java.util.regex.Pattern;

/** Jazzer's target for Markdown: any text is refused, or gives only tags that run nothing and load nothing. */
public final class Fuzzing {
    private static final Pattern HARMLESS = Pattern.compile(
            "</?(p|h[2-6]|ul|ol|li|em|strong|del|code|pre|blockquote|a|table|thead|tbody|tr|th|td|hr|br|input)"
                    + "( (href=\"(?i:https?://|mailto:)|(title|rel|start|align|tabindex|type|disabled|checked|aria-label)=\")"
                    + "[^\"<>]*+\")*+( /)?>");

    private Fuzzing() {}

    public static void fuzzerTestOneInput(byte[] input) {
        unlessRefused(() -> assertThat(
                        HARMLESS.matcher(Markdown.html(Fuzz.lines(input, 1)[0])).replaceAll(""))
                .doesNotContain("<"));
    }
}
