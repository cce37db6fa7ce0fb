package dev.partwise.preview.reading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.support.Bytes;
import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.TestServer;
import dev.partwise.support.Xlsx;
import java.io.IOException;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

@Tag("storage")
class SheetRowsTest {
    private final Http http = TestServer.shared().http();
    private final byte[] workbook = new Xlsx()
            .sheet(
                    "Rain",
                    List.of("Rainfall", "North"),
                    List.of("day", "mm", "zip"),
                    List.of(LocalDate.of(2024, 2, 29), 1.234, "01234"),
                    List.of(LocalDate.of(2024, 3, 1)))
            .sheet("Städte", List.of("name", "n"), List.of("Köln", 1))
            .bytes();

    @Test
    void aSheetIsReadLikeAnyTable() {
        JsonNode table =
                http.get(http.store("a.xlsx", workbook) + "/rows").expect(200).json();

        assertThat(Stream.of("sheet", "sheets", "delimiter", "title", "header", "rows")
                        .map(table::get))
                .containsExactlyElementsOf(Json.parse("""
                ["Rain", ["Rain", "Städte"], null, ["Rainfall, North"], ["day", "mm", "zip"],
                 [["2024-02-29", 1.234, "01234"], ["2024-03-01", null, ""]]]"""));
        assertThat(table.get("warnings").toString())
                .contains("?sheet=", "?title_rows=")
                .doesNotContain("decimal");
    }

    @Test
    void anySheetCanBeChosenAlsoThroughGzipAndLeavesNoCopy() throws IOException {
        String rows = http.store("a.xlsx.gz", Bytes.gzip(workbook)) + "/rows?sheet=";

        assertThat(http.get(rows + Http.encode("Städte")).expect(200).text())
                .contains("[[\"Köln\",1]],\"warnings\":[]");
        assertThat(http.get(rows + "Snow").problem(400, "invalid_request")).contains("Rain", "Städte");
        assertThat(TestServer.shared().bean(DataFolder.class).resolve("tmp")).isEmptyDirectory();
    }

    @Test
    void anotherReadingPointsToRows() {
        assertThat(http.get(http.store("a.xlsx", workbook) + "/lines").problem(422, "unreadable"))
                .contains("Excel spreadsheet", "Read it as rows");
    }

    @Test
    void aCellKeepsTheTypeThatTheWorkbookGivesIt() {
        String rows = http.store(
                        "a.xlsx",
                        new Xlsx()
                                .sheet(
                                        "S",
                                        List.of("mixed", "weight", "id", "version", "tiny"),
                                        List.of(1.234, 1.234, 20240131, "1.10", 1.5e-7),
                                        List.of("2,5", 2.125, 20240201, "2E5"),
                                        List.of(3))
                                .bytes())
                + "/rows";

        for (String query : List.of("", "?decimal=comma", "?decimal=point")) {
            assertThat(http.get(rows + query).expect(200).text())
                    .contains(
                            "[[1.234,1.234,20240131,\"1.10\",0.00000015],[\"2,5\",2.125,20240201,\"2E5\",null],[3,null,null,\"\",null]]",
                            "has two types, since row 3");
        }
        assertThat(http.get(rows + "?types=false&limit=1").text())
                .contains("[[\"1.234\",\"1.234\",\"20240131\",\"1.10\",\"0.00000015\"]],\"warnings\":[]");
    }
}
