package dev.partwise.links.recipient;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Reads a list of people as it is pasted from a spreadsheet or a mail program. */
public final class ContactList {
    private static final int MAX_FAULTS_NAMED = 10;

    private final List<Contact> contacts = new ArrayList<>();
    private final List<String> faults = new ArrayList<>();
    private final boolean onlyNames;
    private @Nullable Headings headings;

    /** Whether the line before has a name and no column for an address. */
    private boolean afterBareName;

    private ContactList(boolean onlyNames) {
        this.onlyNames = onlyNames;
    }

    /** Throws a 400 that names the lines that cannot be read. Empty lines and rows of headings are skipped. */
    public static List<Contact> parse(String text) {
        ContactList list = new ContactList(!text.contains("@"));
        List<String> lines = unfolded(text.lines().toList());
        for (int i = 0; i < lines.size(); i++) {
            try {
                list.read(lines.get(i));
            } catch (Problem fault) {
                list.faults.add("Line " + (i + 1) + ", "
                        + Problem.quote(lines.get(i).replace('\t', ' ')) + ", cannot be read. " + fault.detail());
            }
            if (list.contacts.size() + list.faults.size() > RecipientRows.MAX) {
                throw RecipientRows.tooMany();
            }
        }
        if (!list.faults.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    list.faults.stream().limit(MAX_FAULTS_NAMED).collect(Collectors.joining("\n"))
                            + (list.faults.size() > MAX_FAULTS_NAMED
                                    ? "\nThere are " + list.faults.size() + " such lines in all."
                                    : ""));
        }
        return list.contacts;
    }

    /** A mail's header goes on in indented lines, even within a name. They join its first line, and are left empty. */
    private static List<String> unfolded(List<String> lines) {
        List<String> whole = new ArrayList<>(lines);
        for (int i = 0; i < lines.size(); i++) {
            int first = i;
            if (lines.get(i).contains(">,") || lines.get(i).contains(">;")) {
                while (i + 1 < lines.size() && lines.get(i + 1).startsWith(" ")) {
                    whole.set(++i, "");
                }
                whole.set(first, String.join("", lines.subList(first, i + 1)));
            }
        }
        return whole;
    }

    private void read(String line) {
        Headings found = Headings.of(line).orElse(null);
        if (found != null) {
            skipTitle();
            headings = found;
            afterBareName = false;
            return;
        }
        List<Contact> people = headings != null && headings.choosesColumns()
                ? headings.read(line)
                : ContactLine.parse(line, onlyNames);
        boolean alone = people.size() == 1 && !StringUtils.containsAny(line, "\t,;");
        boolean ambiguous = afterBareName
                && alone
                && people.get(0).name().equals(people.get(0).email());
        afterBareName = alone && people.get(0).email() == null;
        if (ambiguous) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "It may be the address of the person above it. Put a name and its address on one line, or an empty line between two people.");
        }
        contacts.addAll(people);
    }

    /** One line without an address above the first headings is the sheet's title. Several may as well be people. */
    private void skipTitle() {
        if (headings == null && faults.isEmpty() && contacts.stream().allMatch(contact -> contact.email() == null)) {
            contacts.removeIf(contact -> contact.name().startsWith("sep="));
            if (contacts.size() > 1) {
                throw ErrorCode.INVALID_REQUEST.problem(
                        "It looks like headings, but has several lines above it. Remove the headings, and any title.");
            }
            contacts.clear();
        }
    }
}
