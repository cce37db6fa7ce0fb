package dev.partwise.preview.xlsx;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.preview.source.TextReader;
import java.io.Closeable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a sheet's rows once, in order. Hidden rows and columns are read like any other. */
public final class Sheet implements Closeable {
    private static final int MOST_COLUMNS = 20_000;

    private final String name;
    private final Xml xml;
    private final Values values;
    private final WorkbookBudget workbookBudget;
    private BitSet numbers = new BitSet();
    private long line;
    private long given;
    private long uncomputed;

    Sheet(String name, Xml xml, Values values, WorkbookBudget workbookBudget) {
        this.name = name;
        this.xml = xml;
        this.values = values;
        this.workbookBudget = workbookBudget;
    }

    public String name() {
        return name;
    }

    /** The number of the last row returned, counted from 1. */
    public long line() {
        return line;
    }

    /** The columns in which the last row returned has numbers. Its other cells are text. */
    public BitSet numbers() {
        return numbers;
    }

    /** How many formulas so far had no stored value, and so were read as empty. */
    public long uncomputed() {
        return uncomputed;
    }

    /** The next row that has a value, from column A to its last value, with gaps as "". Null at the end. */
    public @Nullable List<String> next() {
        while (xml.nextElement()) {
            if (xml.is("row") && xml.depth() == 3) {
                int stated = Values.index(xml.attribute("r"));
                line = stated > 0 ? stated : line + 1;
                List<String> cells = row();
                if (!cells.isEmpty()) {
                    return cells;
                }
            }
        }
        return null;
    }

    private List<String> row() {
        List<String> cells = new ArrayList<>();
        numbers = new BitSet();
        long characters = 0;
        int column = -1;
        for (int row = xml.depth(); xml.nextWithin(row); ) {
            if (!xml.is("c")) {
                continue;
            }
            column = column(xml.attribute("r"), column);
            Cell cell = cell();
            String text = cell.text();
            if (text.isEmpty()) {
                continue;
            }
            characters += text.length();
            if (column >= MOST_COLUMNS) {
                throw unreadable("the row has more than the limit of " + MOST_COLUMNS + " columns");
            }
            if (characters > TextReader.LONGEST_LINE) {
                throw unreadable("the row is longer than the limit of " + TextReader.LONGEST_LINE + " characters");
            }
            while (cells.size() <= column) {
                cells.add("");
            }
            cells.set(column, text);
            numbers.set(column, cell.isNumber());
            workbookBudget.hold(characters + 10L * cells.size());
        }
        // Shared strings and gaps are a second kind of compression: a few bytes can stand for a very long row.
        given += characters + cells.size();
        workbookBudget.check(given);
        return cells;
    }

    /** From a reference such as AB12, counted from 0. A cell without one follows the cell before it. */
    private static int column(String reference, int before) {
        int number = 0;
        for (int i = 0; i < reference.length() && number <= MOST_COLUMNS; i++) {
            char letter = Character.toUpperCase(reference.charAt(i));
            if (letter >= 'A' && letter <= 'Z') {
                number = number * 26 + letter - 'A' + 1;
            }
        }
        return number > 0 ? number - 1 : Math.min(before + 1, MOST_COLUMNS);
    }

    private Cell cell() {
        String type = xml.attribute("t");
        String style = xml.attribute("s");
        Cell value = Cell.EMPTY;
        boolean formula = false;
        for (int cell = xml.depth(); xml.nextWithin(cell); ) {
            if (xml.is("is")) {
                value = Cell.text(xml.richText());
            } else if (xml.is("v")) {
                value = values.cell(type, style, xml.text());
                if (value == null) {
                    throw unreadable("the workbook is damaged, and a cell's text is missing from it");
                }
            } else if (xml.is("f")) {
                formula = true;
            }
        }
        if (formula && value.text().isEmpty() && !type.equals("str")) {
            uncomputed++;
        }
        return value;
    }

    private Problem unreadable(String cause) {
        return ErrorCode.UNREADABLE.problem(
                "The sheet " + Problem.quote(name) + " cannot be read at row " + line + ": " + cause + ".");
    }

    @Override
    public void close() {
        xml.close();
    }
}
