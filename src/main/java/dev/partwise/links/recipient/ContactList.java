package dev.partwise.links.recipient;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.lang3.StringUtils;

/** Reads a list of people as it is pasted from a spreadsheet or a mail program. */
public final class ContactList {
    private static final int MAX_FAULTS_NAMED = 10;
    private static final int MAX_TITLE_ROWS = 5;

    /** A mail program puts all its recipients on one line. */
    private static final Pattern MAILBOX = Pattern.compile(
            "\\G[\\h,;]*+(?:(?<bare>[^\\h<>,;\"@]++@[^\\h<>,;\"]++)\\h*+(?=[,;]|$)"
                    + "|(?:\"(?<quoted>(?:[^\"\\\\]++|\\\\.)*+)\"|(?<name>[^<>;\\t]*+))[\\h,;]*+<(?<address>[^<>]*+)>)");

    private static final Pattern NAME_THEN_ADDRESS = Pattern.compile("([^@]*)\\h([^\\h@]++@\\H++)");

    private static final Pattern HEADING = Pattern.compile(
            "(?iu)(full )?name|(e[- ]?)?mail([-_ ]?(address|adresse))?|address|(adresse )?(e-?mail|courriel)|correo( electrónico)?");

    private static final Pattern MAIL_HEADER = Pattern.compile("(?i)^(to|cc|bcc):\\h*+");
    private static final Pattern EMPTY_ROW = Pattern.compile("[\\h,;]*+");

    private ContactList() {}

    /** Throws a 400 that names the lines that cannot be read. Empty lines and a row of headings are skipped. */
    public static List<Contact> parse(String text) {
        List<String> lines = text.lines().toList();
        boolean onlyNames = !text.contains("@");
        List<Contact> contacts = new ArrayList<>();
        List<String> faults = new ArrayList<>();
        for (int i = firstRow(lines); i < lines.size(); i++) {
            try {
                String line = MAIL_HEADER.matcher(Contact.trim(lines.get(i))).replaceFirst("");
                contacts.addAll(
                        line.contains("<") && line.contains("@") ? mailboxes(line) : row(lines.get(i), onlyNames));
            } catch (Problem fault) {
                faults.add("Line " + (i + 1) + ", " + Problem.quote(lines.get(i).replace('\t', ' '))
                        + ", cannot be read. " + fault.detail());
            }
            if (contacts.size() + faults.size() > RecipientRows.MAX) {
                throw RecipientRows.tooMany();
            }
        }
        if (!faults.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem(faults.stream()
                            .limit(MAX_FAULTS_NAMED)
                            .collect(Collectors.joining("\n"))
                    + (faults.size() > MAX_FAULTS_NAMED ? "\nThere are " + faults.size() + " such lines in all." : ""));
        }
        return contacts;
    }

    /** A sheet may have a title above its headings. */
    private static int firstRow(List<String> lines) {
        for (int i = 0;
                i < Math.min(lines.size(), MAX_TITLE_ROWS + 1) && !lines.get(i).contains("@");
                i++) {
            if (Stream.of(lines.get(i).replace("\"", "").split("[\\t,;]"))
                    .map(Contact::trim)
                    .anyMatch(HEADING.asMatchPredicate())) {
                return i + 1;
            }
        }
        return 0;
    }

    private static List<Contact> mailboxes(String line) {
        List<Contact> contacts = new ArrayList<>();
        Matcher mailbox = MAILBOX.matcher(line);
        int end = 0;
        for (; mailbox.find(); end = mailbox.end()) {
            String quoted = mailbox.group("quoted");
            String name = quoted != null
                    ? quoted.replaceAll("\\\\(.)", "$1")
                    : StringUtils.stripEnd(Contact.trim(requireNonNullElse(mailbox.group("name"), "")), ",");
            // That would be two people, of whom the first would silently become part of a name.
            if (quoted == null && name.contains("@") && name.contains(",")) {
                break;
            }
            contacts.add(contact(
                    name.replaceFirst("^'(.*)'$", "$1"),
                    requireNonNullElse(mailbox.group("bare"), mailbox.group("address"))));
            if (contacts.size() > RecipientRows.MAX) {
                return contacts;
            }
        }
        if (!EMPTY_ROW.matcher(line.substring(end)).matches()) {
            throw ErrorCode.INVALID_REQUEST.problem("Write each person as Name <name@example.org>.");
        }
        return contacts;
    }

    private static List<Contact> row(String line, boolean onlyNames) {
        if (EMPTY_ROW.matcher(line).matches()) {
            return List.of();
        }
        String unquoted = line.replaceAll("\"[^\"]*+\"", "");
        char delimiter = unquoted.contains("\t") ? '\t' : unquoted.contains(";") ? ';' : ',';
        Map<Boolean, List<String>> cells =
                cells(Contact.trim(line), delimiter).collect(Collectors.partitioningBy(cell -> cell.contains("@")));
        List<String> addresses = requireNonNull(cells.get(true));
        List<String> names = requireNonNull(cells.get(false));
        if (names.isEmpty()) {
            return addresses.stream()
                    .limit(RecipientRows.MAX + 1)
                    .map(ContactList::cell)
                    .toList();
        }
        if (names.size() == 1 && addresses.size() <= 1) {
            return List.of(contact(names.get(0), addresses.isEmpty() ? "" : addresses.get(0)));
        }
        // A list of names alone often has the family name first.
        if (onlyNames && delimiter == ',' && names.size() == 2 && !names.get(1).matches("\\S*\\w\\.\\w{2,}")) {
            return List.of(contact(String.join(", ", names), ""));
        }
        throw ErrorCode.INVALID_REQUEST.problem((addresses.isEmpty()
                        ? "It has several columns, but no email address."
                        : "It has more than a name and an email address.")
                + (delimiter == ',' ? " If a name has a comma, put the name in double quotes." : ""));
    }

    private static Stream<String> cells(String line, char delimiter) {
        CSVFormat format = CSVFormat.DEFAULT
                .builder()
                .setDelimiter(delimiter)
                .setIgnoreSurroundingSpaces(true)
                .setTrailingData(true)
                .get();
        try (CSVParser parser = CSVParser.parse(line, format)) {
            return parser.getRecords().stream()
                    .flatMap(CSVRecord::stream)
                    .map(Contact::trim)
                    .filter(cell -> !cell.isEmpty());
        } catch (IOException | UncheckedIOException e) {
            throw ErrorCode.INVALID_REQUEST.problem("A double quote is not closed.");
        }
    }

    /** An address, perhaps after a name and a space. */
    private static Contact cell(String text) {
        Matcher both = NAME_THEN_ADDRESS.matcher(text);
        return both.matches() ? contact(both.group(1), both.group(2)) : contact("", text);
    }

    private static Contact contact(String name, String email) {
        return Contact.of(name, email.replaceFirst("(?i)^mailto:", ""));
    }
}
