package dev.partwise.preview.xlsx;

/** A cell's value. That of a number is written as JSON writes it. */
record Cell(String text, boolean isNumber) {
    static final Cell EMPTY = text("");

    static Cell text(String text) {
        return new Cell(text, false);
    }
}
