package dev.partwise.preview.table;

import dev.partwise.platform.text.Whitespace;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Splits text into rows of cells. It follows RFC 4180, and is lenient about misplaced quotes. Only a
 * quote that is still open at the end of the text is an error.
 */
final class Cells {
    private static final int MOST_COLUMNS = 20_000;

    interface Lines {
        @Nullable
        String next() throws IOException;
    }

    private final Lines lines;
    private final Dialect dialect;
    private final Runnable onLongRow;

    /** Lines that were read in search of a closing quote, and turned out to be rows of their own. */
    private final Deque<String> readAhead = new ArrayDeque<>();

    private final StringBuilder text = new StringBuilder();
    private final StringBuilder cell = new StringBuilder();
    private long firstLine;
    private long lastLine;
    private int at;
    private int closer;
    private int quoted;
    private boolean stray;

    Cells(Lines lines, long line, Dialect dialect, Runnable onLongRow) {
        this.lines = lines;
        this.lastLine = line - 1;
        this.dialect = dialect;
        this.onLongRow = onLongRow;
    }

    /** Whether every line that was read belongs to a row that was returned. */
    boolean isCaughtUp() {
        return readAhead.isEmpty();
    }

    @Nullable
    Row next() throws IOException {
        for (String line; (line = nextLine()) != null; ) {
            firstLine = lastLine;
            text.setLength(0);
            text.append(line);
            at = 0;
            closer = -1;
            quoted = 0;
            stray = false;
            List<String> cells = cells();
            Row row = new Row(
                    firstLine, lastLine, cells, firstLine == lastLine ? line : text.toString(), quoted, stray, null);
            if (row.width() > 0) {
                return row;
            }
        }
        return null;
    }

    private @Nullable String nextLine() throws IOException {
        lastLine++;
        return readAhead.isEmpty() ? lines.next() : readAhead.remove();
    }

    private List<String> cells() throws IOException {
        List<String> cells = new ArrayList<>();
        boolean words = dialect.delimiter() == Dialect.BLANKS;
        do {
            at = afterBlanks(at);
            if (words && at == text.length()) {
                break;
            }
            String value = at == text.length() || text.charAt(at) != dialect.quote()
                    ? plain(at)
                    : words ? quotedWord() : quoted();
            cells.add(Whitespace.trim(value).isEmpty() ? "" : value);
            if (cells.size() > MOST_COLUMNS) {
                throw TextReader.unreadable(
                        firstLine, "the row has more than the limit of " + MOST_COLUMNS + " columns");
            }
        } while (at++ < text.length());
        return cells;
    }

    private int afterBlanks(int from) {
        int next = from;
        while (next < text.length()
                && Character.isWhitespace(text.charAt(next))
                && (text.charAt(next) != dialect.delimiter() || dialect.delimiter() == Dialect.BLANKS)) {
            next++;
        }
        return next;
    }

    private boolean isDelimiter(char c) {
        return c == dialect.delimiter()
                || (c <= ' ' && dialect.delimiter() == Dialect.BLANKS && Character.isWhitespace(c));
    }

    private boolean isEscape(int place) {
        if (!dialect.escapes() || text.charAt(place) != '\\' || place + 1 == text.length()) {
            return false;
        }
        char next = text.charAt(place + 1);
        return next == dialect.quote() || next == '\\' || next == dialect.delimiter();
    }

    /** The text from that index up to the next delimiter. */
    private String plain(int from) {
        cell.setLength(0);
        int copied = from;
        for (; at < text.length() && !isDelimiter(text.charAt(at)); at++) {
            if (isEscape(at)) {
                cell.append(text, copied, at);
                copied = ++at;
            }
        }
        return (copied == from
                        ? text.substring(from, at)
                        : cell.append(text, copied, at).toString())
                .stripTrailing();
    }

    /** With whitespace as the delimiter, quotes count only at both ends of a cell. */
    private String quotedWord() {
        cell.setLength(0);
        for (int i = at + 1; i < text.length(); i++) {
            if (isEscape(i)) {
                i++;
            } else if (text.charAt(i) == dialect.quote()) {
                if (i + 1 == text.length() || isDelimiter(text.charAt(i + 1))) {
                    return closeAt(i + 1);
                } else if (text.charAt(++i) != dialect.quote()) {
                    break;
                }
            }
            cell.append(text.charAt(i));
        }
        return plain(at);
    }

    private String quoted() throws IOException {
        int open = at;
        long openLine = lastLine;
        int firstStray = -1;
        int strays = 0;
        cell.setLength(0);
        for (int i = open + 1; ; i++) {
            if (i == text.length()) {
                extend();
            }
            if (isEscape(i)) {
                i++;
            } else if (text.charAt(i) == dialect.quote()) {
                boolean doubled = i + 1 < text.length() && text.charAt(i + 1) == dialect.quote();
                if (doubled && !(strays % 2 == 1 && endsCell(i + 2))) {
                    i++;
                } else if (endsCell(i + 1)) {
                    // As in: "this" and "that"
                    boolean phrases = strays > 0
                            && strays % 2 == 0
                            && text.charAt(firstStray + 1) == ' '
                            && text.charAt(firstStray - 1) != ' ';
                    String value = closeAt(afterBlanks(i + 1));
                    return phrases ? text.substring(open, i + 1) : value;
                } else {
                    stray = true;
                    if (isDelimiter(text.charAt(i - 1)) || text.charAt(i - 1) == '\n') {
                        // This quote opens a cell, so the earlier one was plain text.
                        backTo(open, openLine);
                        return plain(open);
                    } else if (openLine == lastLine && !hasCloser(i)) {
                        at = i;
                        return plain(open);
                    }
                    firstStray = strays++ == 0 ? i : firstStray;
                }
            }
            cell.append(text.charAt(i));
        }
    }

    private String closeAt(int end) {
        at = end;
        quoted++;
        return cell.toString();
    }

    private boolean endsCell(int from) {
        int next = afterBlanks(from);
        return next == text.length() || isDelimiter(text.charAt(next));
    }

    /** Whether a later quote in this line could close a cell. Each position is examined once. */
    private boolean hasCloser(int after) {
        closer = Math.max(closer, after + 1);
        while (closer < text.length() && !(text.charAt(closer) == dialect.quote() && endsCell(closer + 1))) {
            closer++;
        }
        return closer < text.length();
    }

    private void extend() throws IOException {
        String line = nextLine();
        if (line == null || text.length() + line.length() >= TextReader.LONGEST_LINE) {
            throw TextReader.unreadable(
                    firstLine,
                    "a quote is not closed"
                            + (line == null
                                    ? ", so the file may be cut short"
                                    : " within the limit of " + TextReader.LONGEST_LINE + " characters a row")
                            + ". If quotes are plain text in it, use ?quote=none");
        }
        if (text.append('\n').append(line).length() > TextReader.LONG_LINE) {
            onLongRow.run();
        }
    }

    private void backTo(int place, long itsLine) {
        for (; lastLine > itsLine; lastLine--) {
            int start = text.lastIndexOf("\n");
            readAhead.addFirst(text.substring(start + 1));
            text.setLength(start);
        }
        at = place;
    }
}
