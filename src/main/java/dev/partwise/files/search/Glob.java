package dev.partwise.files.search;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import com.ibm.icu.lang.UCharacter;
import com.ibm.icu.text.UnicodeSet;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.text.CaseFolding;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** A pattern for whole paths. It runs on RE2, whose time is linear in the path whatever the pattern. */
final class Glob {
    private final Pattern asTyped;
    private final Pattern folded;
    private final List<String> literals;

    Glob(String glob) {
        String text = Normalizer.normalize(glob, Normalizer.Form.NFC).replaceFirst("^\\.?/", "");
        // Folding turns ß into ss. The first pattern lets ? match ß, the second lets ss match it.
        this.asTyped = new Translation(text, Glob::foldEach).compile();
        Translation translation = new Translation(text, CaseFolding::fold);
        this.folded = translation.compile();
        this.literals = translation.literals;
    }

    boolean matches(String path) {
        return asTyped.matches(foldEach(path)) || folded.matches(CaseFolding.fold(path));
    }

    /** Case-folds one character to one. RE2/J's case-insensitive mode hangs on some letters, such as U+1C80. */
    private static String foldEach(String text) {
        StringBuilder folded = new StringBuilder(text.length());
        text.codePoints().forEach(c -> folded.appendCodePoint(UCharacter.foldCase(c, true)));
        return folded.toString();
    }

    /** Case-folded text that every matching path contains. */
    List<String> literals() {
        return literals;
    }

    private static final class Translation {
        private final String glob;
        private final UnaryOperator<String> spelling;
        private final StringBuilder regex = new StringBuilder();
        private final StringBuilder literal = new StringBuilder();
        private final List<String> literals = new ArrayList<>();
        private int at;
        private int depth;

        Translation(String glob, UnaryOperator<String> spelling) {
            this.glob = glob;
            this.spelling = spelling;
        }

        Pattern compile() {
            while (at < glob.length()) {
                char c = glob.charAt(at++);
                if (c == '*') {
                    emit(stars());
                } else if (c == '?') {
                    emit("[^/]");
                } else if (c == '[') {
                    emit(set());
                } else if (c == '{') {
                    emit("(?:");
                    depth++;
                } else if (depth > 0 && (c == ',' || c == '}')) {
                    emit(c == ',' ? "|" : ")");
                    depth -= c == '}' ? 1 : 0;
                } else {
                    literal.append(c == '\\' && at < glob.length() ? glob.charAt(at++) : c);
                }
            }
            if (depth > 0) {
                throw wrong("has a { that is never closed. Write \\{ for the character itself");
            }
            emit("");
            try {
                return Pattern.compile(regex.toString(), Pattern.DOTALL);
            } catch (PatternSyntaxException e) {
                throw wrong("cannot be used: " + e.getDescription());
            }
        }

        private void emit(String operator) {
            String text = spelling.apply(literal.toString());
            if (depth == 0 && !text.isEmpty()) {
                literals.add(text);
            }
            text.codePoints().forEach(c -> regex.append(escaped(c)));
            regex.append(operator);
            literal.setLength(0);
        }

        private String stars() {
            int first = at - 1;
            while (glob.startsWith("*", at)) {
                at++;
            }
            if (at - first == 1) {
                return "[^/]*";
            }
            if (glob.startsWith("/", at) && (first == 0 || "/{,".indexOf(glob.charAt(first - 1)) >= 0)) {
                at++;
                return "(?:.*/)?";
            }
            return ".*";
        }

        private String set() {
            boolean negated = glob.startsWith("!", at) || glob.startsWith("^", at);
            int from = negated ? at + 1 : at;
            int end = glob.indexOf(']', from + 1);
            if (end < 0) {
                throw wrong("has a [ that is never closed. Write \\[ for the character itself");
            }
            at = end + 1;
            int[] members = glob.substring(from, end).codePoints().toArray();
            UnicodeSet listed = new UnicodeSet();
            for (int i = 0; i < members.length; ) {
                int last = i + 2 < members.length && members[i + 1] == '-' ? i + 2 : i;
                if (members[last] < members[i]) {
                    throw wrong("cannot be used: a range runs backwards");
                }
                listed.add(members[i], members[last]);
                i = last + 1;
            }
            StringBuilder set = new StringBuilder(negated ? "[^/" : "[");
            for (UnicodeSet.EntryRange range :
                    listed.closeOver(UnicodeSet.SIMPLE_CASE_INSENSITIVE).ranges()) {
                set.append(escaped(range.codepoint)).append('-').append(escaped(range.codepointEnd));
            }
            return set.append(']').toString();
        }

        private static String escaped(int c) {
            return "\\x{" + Integer.toHexString(c) + "}";
        }

        private Problem wrong(String cause) {
            return ErrorCode.INVALID_REQUEST.problem("The glob " + Problem.quote(glob) + " " + cause + ".");
        }
    }
}
