package dev.partwise.preview.table;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.Problem;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Detects a text's CSV dialect by scoring each candidate on a sample. */
final class Dialects {
    /** In order of preference: the earlier one wins a tie. */
    private static final String USUAL = "\t;|,";

    private static final String RARE = ":^~=#*¦§\u001f";
    private static final Pattern EXCEL_HINT = Pattern.compile("(?i)\"?sep=([^\"])\"?");
    private static final Pattern TIME_OR_ADDRESS = Pattern.compile("(?<![\\d.])[0-2]?\\d:[0-5]\\d(?![\\d.])|://");

    private final Sample sample;
    private final Options given;
    private final boolean namedCsv;
    private final List<String> doubts;

    private record Scored(Dialect dialect, double score, boolean cutsMost) {}

    /** @param doubts receives a warning for each guess that could be wrong */
    Dialects(Sample sample, Options given, boolean namedCsv, List<String> doubts) {
        this.sample = sample;
        this.given = given;
        this.namedCsv = namedCsv;
        this.doubts = doubts;
    }

    static boolean isExcelHint(Row row) {
        return row.line() == 1 && EXCEL_HINT.matcher(row.source()).matches();
    }

    Dialect choose() throws IOException {
        Matcher hint = EXCEL_HINT.matcher(sample.firstLine());
        Character stated = given.delimiter() == null && hint.matches()
                ? Character.valueOf(hint.group(1).charAt(0))
                : given.delimiter();
        Dialect dialect = stated != null ? best(stated).dialect() : guess();
        if (dialect.quote() == '\'' && given.quote() == null) {
            doubts.add(
                    "Single quotes are read as the marks around a cell. If they belong to the text, use ?quote=double.");
        }
        if (dialect.escapes() && given.escapes() == null) {
            doubts.add(
                    "A backslash before a quote or a delimiter is read as an escape. If it belongs to the text, use ?escape=none.");
        }
        return dialect;
    }

    private Dialect guess() throws IOException {
        List<Scored> candidates = new ArrayList<>();
        for (char delimiter : (USUAL + RARE).toCharArray()) {
            if (sample.contains(String.valueOf(delimiter))) {
                Scored scored = best(delimiter);
                candidates.add(
                        USUAL.indexOf(delimiter) >= 0
                                ? scored
                                : weighed(scored, suitsRare(sample.cut(scored.dialect())) ? 0.75 : 0));
            }
        }
        Scored blanks = best(Dialect.BLANKS);
        boolean delimited = candidates.stream().anyMatch(other -> other.score() > 0 && other.cutsMost());
        candidates.add(weighed(blanks, suitsBlanks(sample.cut(blanks.dialect()), delimited) ? 0.9 : 0));
        candidates.removeIf(candidate -> candidate.score() == 0);
        candidates.sort(Comparator.comparingDouble(Scored::score).reversed());
        if (candidates.isEmpty()) {
            return oneColumn();
        }
        Dialect chosen = candidates.get(0).dialect();
        if (chosen.delimiter() == ',' && (areNumbers(chosen) || arePhrases(chosen))) {
            return plain(';');
        }
        // Whitespace includes tabs, so it is not an alternative for a tab-separated table.
        candidates.stream()
                .skip(1)
                .filter(other -> other.score() >= 0.8 * candidates.get(0).score()
                        && other.dialect().delimiter() != Dialect.BLANKS)
                .findFirst()
                .ifPresentOrElse(other -> doubt(chosen, "but another one gives a table too", other.dialect()), () -> {
                    if (RARE.indexOf(chosen.delimiter()) >= 0) {
                        doubt(chosen, "which is a rare one", plain(','));
                    }
                });
        return chosen;
    }

    private void doubt(Dialect chosen, String reason, Dialect other) {
        doubts.add("The delimiter is taken to be "
                + Problem.quote(chosen.delimiter() == '\t' ? "tab" : String.valueOf(chosen.delimiter())) + ", " + reason
                + ". To change it, use ?delimiter=" + other.delimiterName() + ".");
    }

    private static Scored weighed(Scored scored, double weight) {
        return new Scored(scored.dialect(), scored.score() * weight, scored.cutsMost());
    }

    private Dialect plain(char delimiter) {
        return new Dialect(
                delimiter, requireNonNullElse(given.quote(), '"'), requireNonNullElse(given.escapes(), false));
    }

    /** The quotes and escapes that suit a delimiter best. RFC 4180's win a tie. */
    private Scored best(char delimiter) throws IOException {
        Dialect plain = plain(delimiter);
        List<Dialect> others = new ArrayList<>();
        if (given.escapes() == null && (sample.contains("\\" + plain.quote()) || sample.contains("\\" + delimiter))) {
            others.add(new Dialect(delimiter, plain.quote(), true));
        }
        if (given.quote() == null
                && (sample.contains(delimiter + "'")
                        || sample.contains("'" + delimiter)
                        || sample.contains(delimiter + " '"))) {
            others.add(plain.withQuote('\''));
            if (given.escapes() == null && sample.contains("\\'")) {
                others.add(new Dialect(delimiter, '\'', true));
            }
        }
        if (given.quote() == null && delimiter == '\t' && sample.contains("\"")) {
            others.add(plain.withQuote(Dialect.NO_QUOTE));
        }
        Scored best = score(sample.cut(plain));
        for (Dialect other : others) {
            Sample.Cut cut = sample.cut(other);
            // Apostrophes are common, so single quotes count only where they work throughout.
            boolean clean = !cut.faulty() && cut.rows().stream().noneMatch(Row::stray);
            Scored scored = weighed(score(cut), other.quote() == '\'' && !clean ? 0 : 0.98);
            best = scored.score() > best.score() ? scored : best;
        }
        return best;
    }

    private static Scored score(Sample.Cut cut) {
        return new Scored(
                cut.dialect(),
                DialectScore.of(cut),
                RowLengthStats.of(cut.rows()).cut() * 2 > cut.rows().size());
    }

    /** These are common within text, so nearly every row has to agree. */
    private boolean suitsRare(Sample.Cut cut) {
        List<Row> rows = DialectScore.judged(cut);
        RowLengthStats even = RowLengthStats.of(rows);
        return rows.size() > 1
                && even.same() >= 0.9 * rows.size()
                && rows.get(0).size() == even.usual()
                && (namedCsv || even.usual() > 2)
                && !(cut.dialect().delimiter() == ':'
                        && TIME_OR_ADDRESS.matcher(rows.get(0).source()).find()
                        && even.usual() < 5)
                && !rows.get(0).source().matches("\\w+://\\S*+|\\p{XDigit}{2}(:\\p{XDigit}{2}){5}");
    }

    /** Otherwise it is one column of names or sentences. */
    private boolean suitsBlanks(Sample.Cut cut, boolean delimited) {
        List<Row> rows = DialectScore.judged(cut);
        RowLengthStats even = RowLengthStats.of(rows);
        if (rows.isEmpty() || even.same() * 2 < rows.size()) {
            return false;
        }
        Row last = rows.get(rows.size() - 1);
        long numbers = last.cells().stream().filter(NumberNotation::isNumber).count();
        boolean allSame = even.same() == rows.size();
        long withQuotes = rows.stream()
                .filter(row -> row.size() == even.usual() && row.quoted() > 0)
                .count();
        return (last.size() > 1 && numbers == last.size())
                || withQuotes * 2 > rows.size()
                || (allSame
                        && numbers > 0
                        && rows.size() > 1
                        && (!delimited || (rows.size() > 2 && Headers.isNames(rows.get(0)))))
                || (!delimited && (withQuotes > 0 || (!namedCsv && (allSame || numbers > 0))));
    }

    /** Whether lines such as 1,50 are one number each. They are under a name that has no comma. */
    private boolean areNumbers(Dialect commas) throws IOException {
        List<Row> rows = sample.cut(commas).rows();
        int first = (int) rows.stream()
                .takeWhile(row -> row.size() == 1 && !NumberNotation.isNumber(row.source()))
                .count();
        if (!rows.stream()
                .skip(first)
                .allMatch(row -> NumberNotation.isNumber(row.source()) || CellKind.isMissing(row.source()))) {
            return false;
        }
        if (given.decimal() == NumberNotation.COMMA) {
            return true;
        }
        boolean named = first > 0
                && !rows.get(first - 1).isApartFrom(rows.get(first))
                && !rows.get(first - 1).isComment();
        String example = Problem.quote(rows.get(rows.size() - 1).source());
        doubts.add(
                named
                        ? "Each line, such as " + example
                                + ", is read as one number. For two columns, use ?delimiter=comma."
                        : "Each line, such as " + example
                                + ", is split at its comma. If it is one number, use ?delimiter=semicolon.");
        return named;
    }

    /** Whether lines such as "Doe, Jane" come directly below a single column name. */
    private boolean arePhrases(Dialect commas) throws IOException {
        List<Row> rows = sample.cut(commas).rows();
        boolean phrases = rows.get(0).size() == 1
                && !rows.get(0).isComment()
                && !rows.get(0).isApartFrom(rows.get(1))
                && !sample.contains(";")
                && rows.stream()
                        .skip(1)
                        .allMatch(row -> row.size() <= 2
                                && row.quoted() == 0
                                && Headers.isNames(row)
                                && CellKind.wholeness(row.source()) > 0);
        if (phrases) {
            doubts.add(
                    "The first line has no comma, so the file is read as one column. To split the others, use ?delimiter=comma.");
        }
        return phrases;
    }

    /** A delimiter that leaves every line whole, unless the first line asks for columns. */
    private Dialect oneColumn() throws IOException {
        for (char delimiter : ",;\t|".toCharArray()) {
            List<Row> rows = sample.cut(plain(delimiter)).rows();
            if (!rows.isEmpty()
                    && rows.get(0).size() > 1
                    && CellKind.wholeness(rows.get(0).source()) == 0) {
                return plain(delimiter);
            }
        }
        for (char delimiter : ",;\t|".toCharArray()) {
            if (RowLengthStats.of(sample.cut(plain(delimiter)).rows()).cut() == 0) {
                if (delimiter != ',') {
                    doubts.add(
                            "Few lines have a comma, so the file is read as one column. To split them, use ?delimiter=comma.");
                }
                return plain(delimiter);
            }
        }
        return plain(',');
    }
}
