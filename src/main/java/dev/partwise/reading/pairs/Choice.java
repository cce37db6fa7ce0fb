package dev.partwise.reading.pairs;

import dev.partwise.io.Memory;
import dev.partwise.problem.Code;
import dev.partwise.problem.Problem;
import dev.partwise.reading.pairs.PairReader.Pair;
import dev.partwise.reading.source.Text;
import dev.partwise.reading.source.TextReader;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The syntax for a caller who names none: plain wherever that reads the file, and else the one of the file's name. */
record Choice(Syntax syntax, @Nullable String warning) {
    private static final Choice PLAIN = new Choice(Syntax.PLAIN, null);

    static Choice of(Text text) throws IOException {
        Syntax named = Syntax.ofName(text.name());
        return named == Syntax.PLAIN ? PLAIN : text.once(named, Choice.class, () -> compare(text, named));
    }

    private static Choice compare(Text text, Syntax named) throws IOException {
        try (TextReader first = text.open();
                TextReader second = text.open()) {
            PairReader plain = new PlainReader(first);
            PairReader other = named.reader(second, warning -> {});
            String warning = null;
            long held = 0;
            for (Pair pair; (pair = plain.next()) != null; ) {
                // The caller has drawn for one reader's line, and this pass has two.
                long size = 2L * (pair.key().length() + pair.value().length());
                Memory.current().drawAtMost(Math.max(0, size - held));
                held = Math.max(held, size);
                warning = warning != null ? warning : difference(pair, other, named);
            }
            return new Choice(Syntax.PLAIN, warning != null ? warning : difference(null, other, named));
        } catch (Problem problem) {
            if (problem.code() != Code.UNREADABLE) {
                throw problem;
            }
            return new Choice(
                    named,
                    "Not every line is plain key=value, so the file is read as its name suggests, with ?syntax="
                            + named.label() + ". Another ?syntax= overrules that.");
        }
    }

    /** A warning if the other reader's next pair is not this one. */
    private static @Nullable String difference(@Nullable Pair plain, PairReader reader, Syntax named)
            throws IOException {
        try {
            Pair other = reader.next();
            return Objects.equals(plain, other)
                    ? null
                    : asTyped(named, "reads line " + Math.min(line(plain), line(other)) + " differently");
        } catch (Problem problem) {
            if (problem.code() != Code.UNREADABLE) {
                throw problem;
            }
            return asTyped(named, "refuses the file and says why");
        }
    }

    private static String asTyped(Syntax named, String outcome) {
        return "Keys and values are given as typed, but the file's name suggests ?syntax=" + named.label() + ", which "
                + outcome + ".";
    }

    private static long line(@Nullable Pair pair) {
        return pair == null ? Long.MAX_VALUE : pair.line();
    }
}
