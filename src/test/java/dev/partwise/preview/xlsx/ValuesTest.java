package dev.partwise.preview.xlsx;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Xlsx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValuesTest {
    @TempDir
    Path folder;

    private List<String> firstRow(byte[] content) throws IOException {
        try (Workbook book = Workbook.open(Files.write(folder.resolve("book"), content), 1_000_000, count -> {});
                Sheet sheet = book.sheet("")) {
            return sheet.next();
        }
    }

    private List<String> row(Xlsx book, String cells) throws IOException {
        return firstRow(
                book.rawSheet("S", "visible", "<row>" + cells + "</row>").bytes());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            General                | 0.30000000000000004 | 0.3
            General                | 1.5E-7              | 0.00000015
            General                | 1E+21               | 1000000000000000000000
            General                | 1E+999999999        | 1E+999999999
            General                | NaN                 | NaN
            0.0%                   | 0.1234              | 0.1234
            0.00E+00               | 1200                | 1200
            [Red]General" days"    | 3                   | 3
            [$USD-409] #,##0       | 3                   | 3
            00000                  | 1234                | 01234
            00000                  | 123456              | 123456
            00000\\-0000           | 12345678            | 01234-5678
            000\\.000\\.000\\-00   | 1234567890          | 012.345.678-90
            [$-409]00000           | 1234                | 01234
            [Red]"ID-"0000_)       | 7                   | ID-0007
            0#" "##" "##           | 12345               | 01 23 45
            "0"#                   | 171555              | 0171555
            [<=999]000;000\\-00    | 12                  | 012
            [<=999]000;000\\-00    | 1234                | 012-34
            00000                  | -12                 | -12
            00.0                   | 5                   | 5
            0" of 10"              | 5                   | 5
            General                | 1234567890123456    | 1234567890123456
            id 14                  | 45322               | 2024-01-31
            id 14                  | 59                  | 1900-02-28
            id 14                  | 61                  | 1900-03-01
            id 14                  | 99999999            | 99999999
            id 31                  | 45322               | 2024-01-31
            [$-F800]dd\\.mm\\.yy;@ | 45322.4             | 2024-01-31
            mmm                    | 45322               | 2024-01-31
            id 22                  | 45322.3333333       | 2024-01-31T08:00:00
            id 22                  | 45322.99999999      | 2024-02-01T00:00:00
            h:mm AM/PM             | 0.75                | 18:00:00
            mm:ss.000              | 0.0000173611        | 00:00:01.5
            [h]:mm                 | 1.5208333333        | PT36H30M
            """)
    void aNumberMeansWhatItsFormatSays(String format, String stored, String text) throws IOException {
        Xlsx book = new Xlsx();

        assertThat(row(book, "<c s='" + book.style(format) + "'><v>" + stored + "</v></c>"))
                .containsExactly(text);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <c t='e'><f>NA()</f><v>#N/A</v></c>                                           | #N/A
            <c t='b'><f>1=2</f><v>0</v></c>                                               | FALSE
            <c><f>1+1</f><v>3</v></c>                                                     | 3
            <c t='str'><f>A2</f><v>1.50</v></c>                                           | 1.50
            <c t='d' s='1'><v>2024-01-31T00:00:00Z</v></c>                                | 2024-01-31
            <c t='d'><v>2024-01-31T10:30</v></c>                                          | 2024-01-31T10:30:00
            <c t='inlineStr'><is><r><t>a</t></r> <r><t>&amp;b</t></r></is></c>            | a&b
            <c t='inlineStr'><is><t>東京</t><rPh><t>トウキョウ</t></rPh></is></c>          | 東京
            <c t='inlineStr'><is><t>_x0024__x005F_x000D_</t></is></c>                     | $_x000D_
            """)
    void aCellGivesItsStoredValue(String cell, String text) throws IOException {
        assertThat(row(new Xlsx(), cell)).containsExactly(text);
    }

    @Test
    void bothDateSystemsGiveTheSameDay() throws IOException {
        for (Xlsx book : List.of(new Xlsx(), new Xlsx().from1904())) {
            assertThat(firstRow(book.sheet("S", List.of(LocalDate.of(2024, 2, 29), "a_x000D_b", true))
                            .bytes()))
                    .containsExactly("2024-02-29", "a\rb", "TRUE");
        }
    }
}
