package dev.partwise.links.recipient;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.partwise.platform.error.Problem;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContactListTest {
    private static final String BOTH = "Ada King=ada@example.org|Bob=bob@example.org";
    private static final String WITH_COMMA = "King, Ada=ada@example.org|Bob=bob@example.org";

    private static String read(String text) {
        return ContactList.parse(text).stream()
                .map(one -> one.name() + (one.email() == null ? "" : "=" + one.email()))
                .collect(Collectors.joining("|"));
    }

    private static String refusal(String text) {
        Throwable thrown = catchThrowable(() -> ContactList.parse(text));
        assertThat(thrown).isInstanceOf(Problem.class);
        return ((Problem) thrown).detail();
    }

    static Stream<Arguments> lists() {
        return Stream.of(
                arguments("Excel's cells", "Ada King\tada@example.org\r\nBob\tbob@example.org\r\n", BOTH),
                arguments(
                        "Excel's CSV",
                        "\uFEFFName,Email\r\n\"King, Ada\",ada@example.org\r\nBob,bob@example.org\r\n,\r\n",
                        WITH_COMMA),
                arguments(
                        "a German Excel's CSV",
                        "Name;E-Mail-Adresse\r\nKing, Ada;ada@example.org\r\n;\r\nBob;bob@example.org",
                        WITH_COMMA),
                arguments(
                        "a title and empty columns",
                        "Class 7b\t\t\n\t\t\n\tPupil\tEmail address\n\tAda King\tada@example.org\n\tBob\tbob@example.org\t",
                        BOTH),
                arguments("Google Sheets, address first", "ada@example.org\tAda King\n\t\nbob@example.org\tBob", BOTH),
                arguments(
                        "LibreOffice's CSV",
                        "\"Name\",\"E-mail\"\n\"Ada \"\"A\"\" King\",\"ada@example.org\"\n",
                        "Ada \"A\" King=ada@example.org"),
                arguments(
                        "cells from a web page",
                        "Ada\u00A0King \t\u200Bmailto:ada@example.org\u00A0\rBob\tbob@example.org",
                        BOTH),
                arguments("Outlook", "King, Ada <ada@example.org>; 'Bob' <bob@example.org>; ", WITH_COMMA),
                arguments(
                        "Outlook's quoted header",
                        "To: King, Ada <ada@example.org>\r\nCc: Bob <bob@example.org>",
                        WITH_COMMA),
                arguments("Gmail", "\"King, Ada\" <ada@example.org>,\nBob <bob@example.org>,\n", WITH_COMMA),
                arguments(
                        "Gmail without a name",
                        "cy@example.org, Ada King <ada@example.org>, Bob <bob@example.org>",
                        "cy@example.org=cy@example.org|" + BOTH),
                arguments(
                        "Thunderbird",
                        "\"Ada \\\"A\\\" King\" <ada@example.org>, bob@example.org <bob@example.org>",
                        "Ada \"A\" King=ada@example.org|bob@example.org=bob@example.org"),
                arguments(
                        "Apple Mail",
                        "Zoe\u0308 O'Neil <\u202Azoe@example.org\u202C>, <bob@example.org>",
                        "Zoë O'Neil=zoe@example.org|bob@example.org=bob@example.org"),
                arguments(
                        "addresses alone",
                        "a@example.org; b@example.org",
                        "a@example.org=a@example.org|b@example.org=b@example.org"),
                arguments("typed by hand", "Ada King ada@example.org\n\nBob, bob@example.org\nCy", BOTH + "|Cy"),
                arguments(
                        "several columns",
                        "No.\tLast name\tFirst name\tEmail\n1\tKing\tAda\tada@example.org\n\t\t\t\n\t\tBob\tbob@example.org",
                        BOTH),
                arguments(
                        "headings twice",
                        "Name\tEmail\nAda King\tada@example.org\nName\tEmail\nBob\tbob@example.org",
                        BOTH),
                arguments(
                        "a mail's source",
                        "To: =?UTF-8?Q?Zo=C3=AB?= <z@example.org>, Ada\n King <ada@example.org>,\n Bob <bob@example.org>",
                        "Zoë=z@example.org|" + BOTH),
                arguments("names alone", "Name\nKing, Ada\n李明", "King, Ada|李明"),
                arguments("names that look like headings", "Ada\nEsmail\nMaila\nBob", "Ada|Esmail|Maila|Bob"),
                arguments("a heading above the names", "Full name\nAda", "Ada"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("lists")
    void aListIsReadAsItIsPasted(String source, String text, String people) {
        assertThat(read(text)).as(source).isEqualTo(people);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Bob\tbob@",
                "Bob\tbob.example.org",
                "Bob\tBuilder\tbob@example.org",
                "\"Bob,bob@example.org",
                "Bob <bob@example.org",
                "```",
                "Bob Builder, Cy Young <cy@example.org>",
                "Bob <bob@example.org> and Cy",
                "Bob\tböb@example.org",
                "B\0b\tbob@example.org",
                "Bob, bob@example.org, Cy <cy@example.org>"
            })
    void aLineThatCannotBeReadIsNamed(String line) {
        assertThat(refusal("Ada\tada@example.org\n\n" + line))
                .startsWith("Line 3, ")
                .doesNotContain("Line 1");
    }

    @Test
    void linesThatCouldMeanTwoThingsAreNamed() {
        assertThat(refusal("Ada\nBob\nName\tEmail\nCy\tcy@example.org")).startsWith("Line 3, ");
        assertThat(refusal("Ada King\nada@example.org")).startsWith("Line 2, ");
    }

    @Test
    void ofManyBadLinesTheFirstTenAreNamed() {
        assertThat(refusal("a@\n".repeat(30)))
                .contains("Line 10,", "30 such lines")
                .doesNotContain("Line 11,");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a\n", "a@\n", "a@b,", "<a@b>"})
    void readingStopsAtMorePeopleThanALinkCanHave(String person) {
        assertThat(refusal(person.repeat(6000))).contains("at most 5000");
    }

    /** Work that is quadratic in lines of this length takes longer than the limit. */
    @ParameterizedTest
    @ValueSource(strings = {"a", " ", "a ", "\"", "\\\"", "<", "@", "a.", "a@ ", ",", "'", "\u0301\u0316"})
    void noLongLineIsSlowOrOverflowsTheStack(String piece) {
        String run = piece.repeat((piece.equals("\u0301\u0316") ? 1_000_000 : 100_000) / piece.getBytes(UTF_8).length);
        for (String line : List.of(
                "x" + run + "x",
                "x,x" + run + "!",
                "x" + run + " a@b c",
                "\"" + run + "<a@b",
                "x" + run + "<a@b>",
                "x <a@" + run + ">")) {
            Throwable thrown = assertTimeoutPreemptively(
                    Duration.ofSeconds(10), () -> catchThrowable(() -> ContactList.parse(line)));
            assertThat(thrown == null || thrown instanceof Problem)
                    .as("%s", thrown)
                    .isTrue();
        }
    }
}
