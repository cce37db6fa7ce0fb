package dev.partwise.preview.reading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Http;
import dev.partwise.support.Json;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class RowsTest {
    private final Http http = TestServer.shared().http();

    /** In the cases, ¶ is a line end, → a tab, and ' a double quote. */
    private static String spelt(String text) {
        return text.replace("¶", "\r\n").replace('→', '\t').replace('\'', '"');
    }

    private Reply read(String name, String content, String target) {
        return http.get(http.store(name, spelt(content)) + "/" + target);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            1 4 15 43                                  => [' ', [], null, [[1,4,15,43]]]
            My results¶¶ 1  4→15¶¶2 -3.5 1e3           => [' ', ['My results'], null, [[1,4,15],[2,-3.5,1e3]]]
            Two words¶city size¶'New York' 8           => [' ', ['Two words'], ['city','size'], [['New York',8]]]
            name,age¶'Doe, J',30¶,¶'a''b¶c',           => [',', [], ['name','age'], [['Doe, J',30],['a\\'b\\nc',null]]]
            ann,30¶bob,25                              => [',', [], null, [['ann',30],['bob',25]]]
            Sales, 2024¶¶a;b;c¶1,5;1.234,56;x          => [';', ['Sales, 2024'], ['a','b','c'], [[1.5,1234.56,'x']]]
            1,5;2,500¶3;4                              => [';', [], null, [[1.5,2.5],[3,4]]]
            a;b¶1.234;1,5                              => [';', [], ['a','b'], [[1234,1.5]]]
            a,b¶'1,234',5                              => [',', [], ['a','b'], [['1,234',5]]]
            Who,,What,¶a,b,c,d¶x,y,1,2                 => [',', ['Who,,What'], ['a','b','c','d'], [['x','y',1,2]]]
            a,b¶'1,234','1,234.5'                      => [',', [], ['a','b'], [[1234,1234.5]]]
            Report,,,¶Made,2024-01-31,,¶a,b,c,d¶1,2,3,4 => [',', ['Report','Made,2024-01-31'], ['a','b','c','d'], [[1,2,3,4]]]
            sep=;¶a;b¶1;2                              => [';', [], ['a','b'], [[1,2]]]
            a→b¶'x' y→5                                => ['\\t', [], ['a','b'], [['\\'x\\' y',5]]]
            a|b|¶1|2|                                  => ['|', [], ['a','b'], [[1,2]]]
            ,v¶0,x¶1,y                                 => [',', [], ['','v'], [[0,'x'],[1,'y']]]
            a,b,c¶1,2,3¶4,5                            => [',', [], ['a','b','c'], [[1,2,3],[4,5,null]]]
            land,2023,2024¶fr,1,2                      => [',', [], ['land','2023','2024'], [['fr',1,2]]]
            name¶Ada Lovelace¶Alan Turing              => [',', [], ['name'], [['Ada Lovelace'],['Alan Turing']]]
            zip,id,day,packed,tel¶01234,1234567890123456789,1.2.2024,20240131,+4930123456¶5,6,7,20240201,8 \
                => [',', [], ['zip','id','day','packed','tel'], [['01234','1234567890123456789','1.2.2024','20240131','+4930123456'],['5','6','7','20240201','8']]]
            """)
    void delimiterTitleHeaderAndTypesAreFound(String content, String expected) {
        JsonNode table = read("data.txt", content, "rows").expect(200).json();

        assertThat(Stream.of("delimiter", "title", "header", "rows").map(table::get))
                .containsExactlyElementsOf(Json.parse(spelt(expected)));
    }

    @Test
    void theLastRowDecidesTheTypesOfTheFirstPage() {
        assertThat(read("a.csv", "a,b¶" + "1,2¶".repeat(5000) + "n/a,3", "rows?limit=1")
                        .json()
                        .get("rows"))
                .isEqualTo(Json.parse(spelt("[['1',2]]")));
    }

    @Test
    void theCallerCanOverrule() {
        assertThat(read("a.csv", "a:b,c¶d:e,f", "rows?delimiter=:&header=false&offset=1")
                        .json()
                        .get("rows"))
                .isEqualTo(Json.parse(spelt("[['d','e,f']]")));
        assertThat(read("a.csv", "1,2¶3,4", "rows?header=true").at("/header/1")).isEqualTo("2");
    }

    @Test
    void propertiesAreKeptAsTyped() {
        String content = "# note¶¶dir=C:\\new¶ url = a?b=c#d ¶empty=¶end=x\\¶n=1¶n=${2}¶[db]¶host=h";

        assertThat(read("a", content, "properties").json().get("properties"))
                .isEqualTo(Json.parse(Json.write(Map.of(
                        "dir", "C:\\new", "url", "a?b=c#d", "empty", "", "end", "x\\", "n", "${2}", "db.host", "h"))));
        assertThat(read("a", content, "properties?offset=4&limit=1").json().get("properties"))
                .hasToString(spelt("{'n':'${2}'}"));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            {'a':1.10}¶¶{'a':[12345678901234567890]}¶ => [{'a':1.10},{'a':[12345678901234567890]}]
            [¶ {'a':1},¶ null¶]                       => [{'a':1},null]
            [1,2]¶[3]                                 => [[1,2],[3]]
            {¶'a':'b'¶}                               => [{'a':'b'}]
            []                                        => []
            """)
    void recordsKeepTheirDigits(String content, String records) {
        assertThat(read("a", content, "records").expect(200).text()).contains(spelt("'records':" + records + ","));
    }

    @Test
    void aJsonArrayOnOneLongLineIsPaged() {
        String array = Json.write(IntStream.range(0, 300_000).boxed().toList());

        assertThat(read("a.json", array, "records?offset=299998&limit=5").text())
                .contains("300000", "[299998,299999]");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            rows       => a,b¶1,2¶'open,3¶4,5       => 3
            rows       => 1 2 3¶4 5¶6 7 8           => 2
            properties => a=1¶¶nothing here         => 3
            records    => {'a':1}¶{'a':¶{'a':3}     => 2
            records    => {'a':1}¶¶oops             => 3
            records    => [¶1,¶oops]                => 3
            records    => 1 4 15                    => 1
            """)
    void aLineThatDoesNotFitIsNamedOnEveryPage(String reading, String content, int line) {
        assertThat(read("a.txt", content, reading + "?limit=1").problem(422, "unreadable"))
                .contains("line " + line + ":");
    }
}
