package dev.partwise.preview.table;

import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.preview.source.Text;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** A text's first lines, on which dialects are tried. */
final class Sample {
    static final int ROWS = 300;
    static final int CHARACTERS = 100_000;

    /** Bytes of memory for each character once it is split into cells, in two dialects at once. */
    private static final int AS_CELLS = 40;

    private final List<String> lines = new ArrayList<>();
    private final boolean whole;

    /** The rows up to the first error, which the scan of the whole file will report. */
    record Cut(Dialect dialect, List<Row> rows, boolean faulty) {}

    Sample(Text text) throws IOException {
        int characters = 0;
        int filled = 0;
        boolean ended = false;
        try (TextReader in = text.open()) {
            while (!ended && filled < ROWS && lines.size() < CHARACTERS && (characters < CHARACTERS || filled < 3)) {
                String line = in.readLine();
                ended = line == null;
                if (line != null) {
                    Memory.current().reserveAtMost((long) AS_CELLS * Math.min(line.length(), CHARACTERS));
                    lines.add(line);
                    characters += line.length();
                    filled += line.isBlank() ? 0 : 1;
                }
            }
        }
        this.whole = ended;
    }

    boolean contains(String text) {
        return lines.stream().anyMatch(line -> line.contains(text));
    }

    String firstLine() {
        return lines.isEmpty() ? "" : lines.get(0);
    }

    Cut cut(Dialect dialect) throws IOException {
        Iterator<String> rest = lines.iterator();
        Cells cells = new Cells(() -> rest.hasNext() ? rest.next() : null, 1, dialect, () -> {});
        List<Row> rows = new ArrayList<>();
        try {
            for (Row row; (row = cells.next()) != null; ) {
                rows.add(row);
            }
            return new Cut(dialect, rows, false);
        } catch (Problem fault) {
            return new Cut(dialect, rows, whole || rest.hasNext());
        }
    }
}
