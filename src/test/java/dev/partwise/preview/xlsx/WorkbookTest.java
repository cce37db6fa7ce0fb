package dev.partwise.preview.xlsx;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.platform.io.MemoryBudget;
import dev.partwise.platform.io.Tenant;
import dev.partwise.platform.settings.Limits;
import dev.partwise.support.Xlsx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.util.unit.DataSize;

class WorkbookTest {
    private static final long MOST = 20_000_000;

    @TempDir
    Path folder;

    private Path save(byte[] content) throws IOException {
        return Files.write(folder.resolve("book"), content);
    }

    private List<List<String>> rows(byte[] content) throws IOException {
        try (Workbook book = Workbook.open(save(content), MOST, count -> {})) {
            return rows(book, "");
        }
    }

    private static List<List<String>> rows(Workbook book, String wanted) {
        List<List<String>> rows = new ArrayList<>();
        try (Sheet sheet = book.sheet(wanted)) {
            for (List<String> row; (row = sheet.next()) != null; ) {
                rows.add(row);
            }
        }
        return rows;
    }

    private static byte[] oneRow(Xlsx book, String cells) {
        return book.rawSheet("S", "visible", "<row r='7'>" + cells + "</row>").bytes();
    }

    private String refusal(int status, byte[] content) {
        Problem problem = catchThrowableOfType(Problem.class, () -> rows(content));
        assertThat(problem.status()).as(problem.detail()).isEqualTo(status);
        return problem.detail();
    }

    @Test
    void cellsKeepTheirColumnAndRowsTheirNumber() throws IOException {
        String rows =
                "<row r='2'><c r='A2' s='1'/></row><row r='5'><c r='C5'><v>1</v></c><c><v>2</v></c><c r='XFD5'/></row>"
                        + "<row><c><f>1+1</f></c><c><v>3</v></c></row>";
        try (Workbook book = Workbook.open(
                        save(new Xlsx().rawSheet("S", "visible", rows).bytes()), MOST, count -> {});
                Sheet sheet = book.sheet("")) {
            assertThat(sheet.next()).containsExactly("", "", "1", "2");
            assertThat(sheet.line()).isEqualTo(5);
            assertThat(sheet.next()).containsExactly("", "3");
            assertThat(sheet.line()).isEqualTo(6);
            assertThat(sheet.uncomputed()).isEqualTo(1);
            assertThat(sheet.next()).isNull();
            assertThat(sheet.next()).isNull();
        }
    }

    @Test
    void aSheetIsChosenByNameBeforeNumber() throws IOException {
        Xlsx built = new Xlsx()
                .rawSheet("Hidden", "hidden", "<row><c><v>0</v></c></row>")
                .sheet("Empty")
                .sheet("Data", List.of("d"))
                .sheet("2", List.of("two"));
        try (Workbook book = Workbook.open(save(built.bytes()), MOST, count -> {})) {
            assertThat(book.sheetNames()).containsExactly("Hidden", "Empty", "Data", "2");
            Map.of("", "d", "DATA", "d", "2", "two", "1", "0")
                    .forEach((wanted, cell) -> assertThat(rows(book, wanted)).containsExactly(List.of(cell)));
            Problem unknown = catchThrowableOfType(Problem.class, () -> book.sheet("5"));
            assertThat(unknown.status()).isEqualTo(400);
            assertThat(unknown.detail()).contains("\"Empty\", \"Data\"");
        }
    }

    @Test
    void theUnpackedSizeIsBoundedAndASecondPassIsFree() throws IOException {
        Path file = save(oneRow(new Xlsx(), " ".repeat(100_000) + "<c><v>1</v></c>"));
        try (Workbook book = Workbook.open(file, 110_000, count -> {})) {
            assertThat(rows(book, "")).isEqualTo(rows(book, "S"));
        }
        try (Workbook book = Workbook.open(file, 90_000, count -> {})) {
            assertThat(catchThrowableOfType(Problem.class, () -> rows(book, "")).status())
                    .isEqualTo(413);
        }
    }

    @Test
    void aRepeatedSharedStringCountsAsUnpacked() {
        Xlsx book = new Xlsx();
        String row = "<row><c t='s'><v>" + book.share("<t>" + "x".repeat(500_000) + "</t>") + "</v></c></row>";

        assertThat(refusal(413, book.rawSheet("S", "visible", row.repeat(50)).bytes()))
                .contains("unpacks");
    }

    @Test
    void sharedStringsAreDrawnFromTheBudget() {
        DataSize size = DataSize.ofMegabytes(4);
        Xlsx book = new Xlsx().sheet("S", List.of("a"));
        for (int i = 0; i < 2000; i++) {
            book.share("<t>" + "x".repeat(1000) + "</t>");
        }
        try (Memory memory = Memory.begin(
                new MemoryBudget(
                        new Limits(size, size, 1, size, size, 1, Duration.ofSeconds(1), size, size, 1, size), 1),
                List.of(new Tenant("reader", 1)),
                true)) {
            assertThat(refusal(413, book.bytes())).contains("memory");
        }
    }

    @Test
    void rowsAreBounded() {
        String half = "<c t='str'><v>" + "x".repeat(500_001) + "</v></c>";

        assertThat(refusal(422, oneRow(new Xlsx(), half + half))).contains("row 7", "1000000");
        assertThat(refusal(422, oneRow(new Xlsx(), "<c r='ZZZZZZZZ7'><v>1</v></c>")))
                .contains("row 7", "20000");
        assertThat(refusal(422, oneRow(new Xlsx(), "<c t='s'><v>9</v></c>"))).contains("row 7", "damaged");
    }

    @Test
    void xmlThatWouldFillTheParserIsRefused() {
        for (String cells : List.of(
                "<!--" + "x".repeat(2_100_000) + "-->",
                "<a>".repeat(200) + "</a>".repeat(200),
                IntStream.range(0, 20_000).mapToObj(i -> "<a" + i + "/>").collect(joining()))) {
            assertThat(refusal(422, oneRow(new Xlsx(), cells))).contains("damaged");
        }
    }

    @Test
    void entitiesAreNeverResolved() throws IOException {
        Path other = Files.writeString(folder.resolve("other"), "private");
        String strings = "<!DOCTYPE sst [<!ENTITY e SYSTEM '" + other.toUri() + "'>]><sst><si><t>&e;</t></si></sst>";

        assertThat(refusal(
                        422,
                        new Xlsx()
                                .sheet("S", List.of("a"))
                                .part("xl/sharedStrings.xml", strings)
                                .bytes()))
                .contains("DOCTYPE");
    }

    @Test
    void whatProgressThrowsPassesThrough() throws IOException {
        Path file = save(oneRow(new Xlsx(), "<c><v>1</v></c>".repeat(2000)));
        RuntimeException stop = new IllegalStateException();
        for (long after : new long[] {0, 100, 1000, 20_000}) {
            AtomicLong seen = new AtomicLong();
            assertThatThrownBy(() -> {
                        try (Workbook book = Workbook.open(file, MOST, count -> {
                            if (seen.addAndGet(count) > after) {
                                throw stop;
                            }
                        })) {
                            rows(book, "");
                        }
                    })
                    .isSameAs(stop);
        }
    }

    @ParameterizedTest
    @CsvSource({"a.txt, ZIP archive", "word/document.xml, Word document", "xl/workbook.bin, .xlsb", "content.xml, .ods"
    })
    void anotherZipIsCalledWhatItIs(String entry, String called) {
        assertThat(refusal(
                        422, Xlsx.zip(Map.of(entry, "", "mimetype", "application/vnd.oasis.opendocument.spreadsheet"))))
                .contains(called);
    }

    @Test
    void damageIsRefusedOrHarmless() throws IOException {
        byte[] whole = new Xlsx()
                .sheet("S", List.of("a", 1), List.of("b", LocalDate.of(2024, 1, 31)))
                .bytes();
        List<List<String>> right = rows(whole);
        assertThat(refusal(422, Arrays.copyOf(whole, whole.length / 2))).contains("cut short");
        Random random = new Random(1);
        for (int i = 0; i < 300; i++) {
            byte[] damaged = whole.clone();
            damaged[random.nextInt(whole.length)] ^= (byte) (1 << random.nextInt(8));
            try {
                assertThat(rows(damaged)).isEqualTo(right);
            } catch (Problem refused) {
                assertThat(refused.status()).isEqualTo(422);
            }
        }
    }
}
