package dev.partwise.preview.properties;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import dev.partwise.preview.properties.PairReader.Pair;
import dev.partwise.preview.source.Text;
import dev.partwise.preview.source.TextReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The default syntax: the one that the file's name suggests, or plain if only plain can parse the file. */
record SyntaxDetector(Syntax syntax, @Nullable String warning) {
    static SyntaxDetector of(Text text) throws IOException {
        Syntax named = Syntax.ofName(text.source().name());
        return named == Syntax.PLAIN
                ? new SyntaxDetector(named, null)
                : text.once(named, SyntaxDetector.class, () -> choose(text, named));
    }

    private static SyntaxDetector choose(Text text, Syntax named) throws IOException {
        if (reads(text, named)) {
            return new SyntaxDetector(named, named == Syntax.JAVA ? differenceFromPlain(text) : null);
        }
        return reads(text, Syntax.PLAIN)
                ? new SyntaxDetector(
                        Syntax.PLAIN,
                        "Keys and values are given as typed. The file's name suggests ?syntax=" + named.label()
                                + ", which refuses the file and says why.")
                : new SyntaxDetector(named, null);
    }

    private static boolean reads(Text text, Syntax syntax) throws IOException {
        try (TextReader in = text.open()) {
            PairReader reader = syntax.reader(in, warning -> {});
            while (reader.next() != null) {
                // Only a parse error matters.
            }
            return true;
        } catch (Problem problem) {
            rethrowUnlessUnreadable(problem);
            return false;
        }
    }

    /** Non-Java programs write .properties too, with Windows paths and [sections] that Java's syntax misreads. */
    private static @Nullable String differenceFromPlain(Text text) throws IOException {
        try (TextReader first = text.open();
                TextReader second = text.open()) {
            PairReader plain = new PlainReader(first);
            PairReader java = Syntax.JAVA.reader(second, warning -> {});
            long held = 0;
            for (Pair pair; (pair = java.next()) != null; ) {
                // The caller has reserved memory for one reader's line, and this scan has two readers.
                long size = 2L * (pair.key().length() + pair.value().length());
                Memory.current().reserveAtMost(Math.max(0, size - held));
                held = Math.max(held, size);
                if (!pair.equals(plain.next())) {
                    return "Line " + pair.line() + " is read by Java's rules, in which a backslash is an escape."
                            + " To get keys and values as typed, use ?syntax=plain.";
                }
            }
        } catch (Problem problem) {
            rethrowUnlessUnreadable(problem);
        }
        return null;
    }

    private static void rethrowUnlessUnreadable(Problem problem) {
        if (problem.code() != ErrorCode.UNREADABLE) {
            throw problem;
        }
    }
}
