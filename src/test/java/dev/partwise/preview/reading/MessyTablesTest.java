package dev.partwise.preview.reading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** In the cases, ¶ is a line end, → a tab, ' a double quote and ´ a single one. */
class MessyTablesTest {
    private final Http http = TestServer.shared().http();

    private static String spelt(String text) {
        return text.replace("¶", "\n").replace('→', '\t').replace('\'', '"').replace('´', '\'');
    }

    private JsonNode read(String content, String query) {
        return http.get(http.store("data.csv", spelt(content)) + "/rows" + query)
                .expect(200)
                .json();
    }

    private static void assertTable(JsonNode table, String expected) {
        assertThat(Stream.of("delimiter", "title", "header", "rows").map(table::get))
                .containsExactlyElementsOf(Json.parse(spelt(expected)));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            name,city¶Ann,Rome                       => [',', [], ['name','city'], [['Ann','Rome']]]
            1,Ann,a@x.org;b@x.org¶2,Bob,c@x.org;d@x.org => [',', [], null, [[1,'Ann','a@x.org;b@x.org'],[2,'Bob','c@x.org;d@x.org']]]
            id,tags¶1,a;b;c;d¶2,e;f;g;h              => [',', [], ['id','tags'], [[1,'a;b;c;d'],[2,'e;f;g;h']]]
            id;note¶1;a, b, c¶2;d, e, f              => [';', [], ['id','note'], [[1,'a, b, c'],[2,'d, e, f']]]
            1,5;2,5¶3,5;4,5                          => [';', [], null, [[1.5,2.5],[3.5,4.5]]]
            name,2020-01-01,2020-02-01¶A,1,2¶B,3,4   => [',', [], ['name','2020-01-01','2020-02-01'], [['A',1,2],['B',3,4]]]
            A,2020-01-01,1¶B,2020-02-01,2            => [',', [], null, [['A','2020-01-01',1],['B','2020-02-01',2]]]
            dir,n¶'C:\\a\\',1¶'D:\\',2         => [',', [], ['dir','n'], [['C:\\\\a\\\\',1],['D:\\\\',2]]]
            part,n¶5' disk,1¶O´Neil,2                => [',', [], ['part','n'], [['5\\' disk',1],['O´Neil',2]]]
            land,2023,2024¶fr,1,¶de,2,               => [',', [], ['land','2023','2024'], [['fr',1,''],['de',2,'']]]
            day,n¶1 May 2020,1¶2 May 2020,2           => [',', [], ['day','n'], [['1 May 2020',1],['2 May 2020',2]]]
            1 May 2020,1¶2 May 2020,2¶3 May 2020,3   => [',', [], null, [['1 May 2020',1],['2 May 2020',2],['3 May 2020',3]]]
            time¶12:30:00¶13:45:10                   => [',', [], ['time'], [['12:30:00'],['13:45:10']]]
            zip,n¶01234,1¶12345,2¶23456,3            => [',', [], ['zip','n'], [['01234',1],['12345',2],['23456',3]]]
            'city name' size¶'New York' 8¶Rome 3     => [' ', [], ['city name','size'], [['New York',8],['Rome',3]]]
            """)
    void whatLeavesNoDoubtIsReadWithoutAWarning(String content, String expected) {
        JsonNode table = read(content, "");

        assertTable(table, expected);
        assertThat(table.get("warnings")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            id,name¶1,Ann¶2,Bob,call back   => Line 3 has more   => [',', [], ['id','name',''], [[1,'Ann',''],[2,'Bob','call back']]]
            a,b,c¶1,2,3¶4,5¶6,7,8           => Line 3 has too few => [',', [], ['a','b','c'], [[1,2,3],[4,5,null],[6,7,8]]]
            'a','b'¶'1',3,4¶'2',5,6         => ?row_names=false  => [',', [], ['','a','b'], [[1,3,4],[2,5,6]]]
            'a' 'b'¶'x' 3 4¶'y' 5 6         => ?row_names=false  => [' ', [], ['','a','b'], [['x',3,4],['y',5,6]]]
            id,say¶1,'a \\'b\\' c'      => ?escape=none      => [',', [], ['id','say'], [[1,'a \\'b\\' c']]]
            id,say¶1,a\\, b¶2,c           => ?escape=none      => [',', [], ['id','say'], [[1,'a, b'],[2,'c']]]
            id,say¶1,'so, 'b' c'¶2,'say 'x'' => stray quote      => [',', [], ['id','say'], [[1,'so, \\'b\\' c'],[2,'say \\'x\\'']]]
            say,n¶'a' or 'b',1¶'Doe, J' jr,2 => stray quote      => [',', [], ['say','n'], [['\\'a\\' or \\'b\\'',1],['\\'Doe, J\\' jr',2]]]
            a,n¶'open,1¶b,2¶'c',3           => Line 2 has a stray => [',', [], ['a','n'], [['\\'open',1],['b',2],['c',3]]]
            ´id´,´say´¶1,´a, b´             => ?quote=double     => [',', [], ['id','say'], [[1,'a, b']]]
            Preis¶1,50¶2,75                 => ?delimiter=comma  => [';', [], ['Preis'], [[1.50],[2.75]]]
            1,50¶2,75                       => ?delimiter=semicolon => [',', [], null, [[1,50],[2,75]]]
            name¶Doe, J¶Ann¶Bob             => one column        => [';', [], ['name'], [['Doe, J'],['Ann'],['Bob']]]
            user:uid:home¶ann:1:/a¶bob:2:/b => rare              => [':', [], ['user','uid','home'], [['ann',1,'/a'],['bob',2,'/b']]]
            Station,North,¶Unit,mm,¶day,rain,snow¶1,2,3¶2,3,4 => ?title_rows=0 => [',', ['Station,North','Unit,mm'], ['day','rain','snow'], [[1,2,3],[2,3,4]]]
            id,1,2¶7,5,4¶8,6,5              => ?header=false     => [',', [], ['id','1','2'], [[7,5,4],[8,6,5]]]
            n^who¶1^Doe, J¶2^Ray, K         => rare              => ['^', [], ['n','who'], [[1,'Doe, J'],[2,'Ray, K']]]
            n,cost¶1,$5¶2,$-7.50            => have a unit       => [',', [], ['n','cost'], [[1,'$5'],[2,'$-7.50']]]
            lat;eur¶48.137;1,5¶52.520;2,5   => ?decimal=point    => [';', [], ['lat','eur'], [[48137,1.5],[52520,2.5]]]
            name¶Doe, J¶Ray, K              => one column        => [';', [], ['name'], [['Doe, J'],['Ray, K']]]
            Bank;X¶Name;Y¶IBAN;Z¶day;who;sum¶1.2.2024;Ann;5 => ?title_rows=0 => [';', ['Bank;X','Name;Y','IBAN;Z'], ['day','who','sum'], [['1.2.2024','Ann',5]]]
            Ann,Rome¶Bob,Oslo               => ?header=false     => [',', [], ['Ann','Rome'], [['Bob','Oslo']]]
            a;b¶16.012;x¶3.400;y            => ?decimal=comma    => [';', [], ['a','b'], [[16.012,'x'],[3.400,'y']]]
            a,b¶1,2¶NA,3¶4,5                => ?null=NA          => [',', [], ['a','b'], [['1',2],['NA',3],['4',5]]]
            """)
    void aGuessComesWithAWarning(String content, String warning, String expected) {
        JsonNode table = read(content, "");

        assertTable(table, expected);
        assertThat(table.get("warnings")).singleElement().asString().contains(warning);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            a;b¶16.012;x¶3.400;y     => ?decimal=comma   => [';', [], ['a','b'], [[16012,'x'],[3400,'y']]]
            a;b¶16,012;1¶3,400;2     => ?decimal=point   => [';', [], ['a','b'], [[16012,1],[3400,2]]]
            1,50¶2,75                => ?decimal=comma   => [';', [], null, [[1.50],[2.75]]]
            a,b¶1,x¶NA,-¶n/a,y       => ?null=NA,n/a&null=- => [',', [], ['a','b'], [[1,'x'],[null,null],[null,'y']]]
            a,n¶'open,1¶b,2          => ?quote=none      => [',', [], ['a','n'], [['\\'open',1],['b',2]]]
            x,y¶p,q¶a,b¶1,2          => ?title_rows=2    => [',', ['x,y','p,q'], ['a','b'], [[1,2]]]
            a,b¶1,2,3¶4,5,6          => ?row_names=true  => [',', [], ['','a','b'], [[1,2,3],[4,5,6]]]
            """)
    void whatTheCallerStatesIsNoGuess(String content, String query, String expected) {
        JsonNode table = read(content, query);

        assertTable(table, expected);
        assertThat(table.get("warnings")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"quote=x", "escape=x", "decimal=x", "row_names=x", "title_rows=x", "title_rows=999"})
    void aWrongParameterIsNamed(String query) {
        assertThat(http.get(http.store("a", "a") + "/rows?" + query).problem(400, "invalid_request"))
                .contains(query.split("=", -1)[0]);
    }

    @Test
    void theAdviceOnNullKeepsWhatTheCallerHasGiven() {
        assertThat(read("a¶1¶NA¶-¶2", "?null=NA").get("warnings").toString()).contains("?null=NA,-.");
    }

    @Test
    void aRowWithAMissingNumberIsNoHeader() {
        assertThat(read("Ann,NA,x¶Bob,3,y¶Cy,4,z", "").get("total").asInt()).isEqualTo(3);
    }

    @Test
    void whateverACorrectWriterWritesIsReadBack() throws IOException {
        Random random = new Random(4180);
        List<String> pieces = List.of("a", "bc", "é", " ", ",", ";", "\t", "|", "\"", "'", "\\", "\n");
        for (int round = 0; round < 150; round++) {
            char delimiter = ",;\t|".charAt(round % 4);
            List<List<String>> rows = Stream.generate(() -> Stream.generate(
                                    () -> random.ints(random.nextInt(5), 0, pieces.size())
                                            .mapToObj(pieces::get)
                                            .collect(Collectors.joining("", "x", "y")))
                            .limit(3)
                            .toList())
                    .limit(6)
                    .toList();
            StringBuilder text = new StringBuilder();
            try (CSVPrinter printer =
                    CSVFormat.RFC4180.builder().setDelimiter(delimiter).get().print(text)) {
                printer.printRecord("one", "two", "three");
                printer.printRecords(rows);
            }

            JsonNode table = http.get(http.store("a.csv", text.toString()) + "/rows")
                    .expect(200)
                    .json();

            assertThat(table.get("rows")).as(text.toString()).isEqualTo(Json.parse(Json.write(rows)));
        }
    }
}
