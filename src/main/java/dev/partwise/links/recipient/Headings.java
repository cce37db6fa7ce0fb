package dev.partwise.links.recipient;

import dev.partwise.platform.error.ErrorCode;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A row of headings in a pasted list, which says what to take from the rows below if they have more than two columns.
 *
 * @param names the columns that make up a name, the first name first
 * @param email -1 if there is no such column
 */
record Headings(char delimiter, int width, List<Integer> names, int email) {
    private static final Pattern EMAIL = Pattern.compile(
            "(?iu)(e[- ]?)?mail([-_ ]?(address|adresse))?|(adresse )?(e-?mail|courriel)|correo( electrónico)?");
    private static final Pattern FIRST_NAME = Pattern.compile("(?iu)(first|given)[-_ ]?name|vorname|prénom");
    private static final Pattern NAME = Pattern.compile("(?iu)((full|last|family)[-_ ]?|sur|nach)?name|nom");

    /** Empty if the line is not such a row. */
    static Optional<Headings> of(String line) {
        if (line.contains("@")) {
            return Optional.empty();
        }
        char delimiter = ContactLine.delimiterOf(line);
        List<String> cells = ContactLine.cells(line, delimiter).toList();
        List<Integer> names = Stream.of(FIRST_NAME, NAME)
                .map(heading -> column(cells, heading))
                .filter(at -> at >= 0)
                .toList();
        int email = column(cells, EMAIL);
        int width = (int) cells.stream().filter(cell -> !cell.isEmpty()).count();
        return names.isEmpty() && email < 0
                ? Optional.empty()
                : Optional.of(new Headings(delimiter, width, names, email));
    }

    private static int column(List<String> cells, Pattern heading) {
        return IntStream.range(0, cells.size())
                .filter(at -> heading.matcher(cells.get(at)).matches())
                .findFirst()
                .orElse(-1);
    }

    /** Two columns need no headings, and are read as they come. */
    boolean choosesColumns() {
        return names.size() > 1 || (width > 2 && !names.isEmpty() && email >= 0);
    }

    List<Contact> read(String line) {
        List<String> cells = ContactLine.cells(line, delimiter).toList();
        if (cells.stream().allMatch(String::isEmpty)) {
            return List.of();
        }
        IntFunction<String> cell = at -> at >= 0 && at < cells.size() ? cells.get(at) : "";
        if (cell.apply(email).isEmpty() && line.contains("@")) {
            throw ErrorCode.INVALID_REQUEST.problem("Its email address is not under the heading Email.");
        }
        return List.of(ContactLine.contact(
                names.stream().map(cell::apply).collect(Collectors.joining(" ")), cell.apply(email)));
    }
}
