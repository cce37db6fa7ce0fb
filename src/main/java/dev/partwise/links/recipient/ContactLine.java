package dev.partwise.links.recipient;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.error.ErrorCode;
import jakarta.mail.internet.MimeUtility;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.UnsupportedEncodingException;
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

/** Reads the people on one line of a pasted list. */
final class ContactLine {
    /** A mail program puts all its recipients on one line. */
    private static final Pattern MAILBOX = Pattern.compile(
            "\\G[\\h,;]*+(?:(?<bare>[^\\h<>,;\"@]++@[^\\h<>,;\"]++)\\h*+(?=[,;]|$)"
                    + "|(?:\"(?<quoted>(?:[^\"\\\\]++|\\\\.)*+)\"|(?<name>[^<>;\\t]*+))[\\h,;]*+<(?<address>[^<>]*+)>)");

    private static final Pattern NAME_THEN_ADDRESS = Pattern.compile("([^@]*)\\h([^\\h@]++@\\H++)");

    private static final Pattern MAIL_HEADER = Pattern.compile("(?i)^(to|cc|bcc):\\h*+");
    private static final Pattern EMPTY_ROW = Pattern.compile("[\\h,;]*+");

    private ContactLine() {}

    /** Throws a 400 that says why it cannot be read. */
    static List<Contact> parse(String given, boolean onlyNames) {
        String line = MAIL_HEADER.matcher(Contact.trim(given)).replaceFirst("");
        return line.contains("<") && line.contains("@") ? mailboxes(line) : row(given, onlyNames);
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
            if (quoted == null
                    && name.contains(",")
                    && (name.contains("@")
                            || Stream.of(name.split(","))
                                    .allMatch(part -> part.strip().contains(" ")))) {
                break;
            }
            contacts.add(contact(
                    decoded(name.replaceFirst("^'(.*)'$", "$1")),
                    requireNonNullElse(mailbox.group("bare"), mailbox.group("address"))));
            if (contacts.size() > RecipientRows.MAX) {
                return contacts;
            }
        }
        if (!EMPTY_ROW.matcher(line.substring(end)).matches()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Write each person as Name <name@example.org>, and put a name that has a comma in double quotes.");
        }
        return contacts;
    }

    /** A list that was copied from a mail's source has its names as RFC 2047 writes them. */
    private static String decoded(String name) {
        try {
            return MimeUtility.decodeText(name);
        } catch (UnsupportedEncodingException e) {
            throw ErrorCode.INVALID_REQUEST.problem("The name is written in an unknown encoding.");
        }
    }

    private static List<Contact> row(String line, boolean onlyNames) {
        if (EMPTY_ROW.matcher(line).matches()) {
            return List.of();
        }
        char delimiter = delimiterOf(line);
        Map<Boolean, List<String>> cells = cells(line, delimiter)
                .filter(cell -> !cell.isEmpty())
                .collect(Collectors.partitioningBy(cell -> cell.contains("@")));
        List<String> addresses = requireNonNull(cells.get(true));
        List<String> names = requireNonNull(cells.get(false));
        if (names.isEmpty()) {
            return addresses.stream()
                    .limit(RecipientRows.MAX + 1)
                    .map(ContactLine::cell)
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
                        : "It has more than a name and an email address. Copy only those two columns, or also their headings Name and Email.")
                + (delimiter == ',' ? " If a name has a comma, put the name in double quotes." : ""));
    }

    static char delimiterOf(String line) {
        String unquoted = line.replaceAll("\"[^\"]*+\"", "");
        return unquoted.contains("\t") ? '\t' : unquoted.contains(";") ? ';' : ',';
    }

    /** The empty ones too. */
    static Stream<String> cells(String line, char delimiter) {
        CSVFormat format = CSVFormat.DEFAULT
                .builder()
                .setDelimiter(delimiter)
                .setIgnoreSurroundingSpaces(delimiter != '\t')
                .setTrailingData(true)
                .get();
        try (CSVParser parser = CSVParser.parse(line.replace("\uFEFF", ""), format)) {
            return parser.getRecords().stream().flatMap(CSVRecord::stream).map(Contact::trim);
        } catch (IOException | UncheckedIOException e) {
            throw ErrorCode.INVALID_REQUEST.problem("A double quote is not closed.");
        }
    }

    /** An address, perhaps after a name and a space. */
    private static Contact cell(String text) {
        Matcher both = NAME_THEN_ADDRESS.matcher(text);
        return both.matches() ? contact(both.group(1), both.group(2)) : contact("", text);
    }

    static Contact contact(String name, String email) {
        if (email.isEmpty() && name.codePoints().noneMatch(Character::isLetterOrDigit)) {
            throw ErrorCode.INVALID_REQUEST.problem("It has neither a name nor an email address.");
        }
        return Contact.of(name, email.replaceFirst("(?i)^mailto:", ""));
    }
}
