package dev.partwise.preview.xlsx;

/** A cell's value. A number is in JSON's format. */
record Cell(String text, boolean isNumber) {
    static final Cell EMPTY = text("");

    static Cell text(String text) {
        return new Cell(text, false);
    }
}
