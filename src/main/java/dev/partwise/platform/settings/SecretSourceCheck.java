package dev.partwise.platform.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.regex.Pattern;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.CommandLinePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.Resource;

/** Compares a secret with its source text, because YAML, properties files and the locale can all alter it. */
final class SecretSourceCheck {
    static final String IN_YAML =
            "In YAML, put it in single quotes, and double any single quote in it: password: 'it''s 012'.";

    private static final Pattern ANCHOR_OR_TAG = Pattern.compile("^(?:(?:&\\S++|!!str) ++(?=[^#\\s]))++");
    /** A comment needs a space after its #. Without one, the text may be the rest of the secret. */
    private static final Pattern AFTER_VALUE = Pattern.compile("\\s*+(?:[,}\\]].*|#+(?:\\s.*)?)?");

    private SecretSourceCheck() {}

    /** Fails startup if the value differs from what was typed. */
    static void check(PropertySource<?> source, String name, String value) {
        if (value.indexOf('\uFFFD') >= 0) {
            throw new StartupException(
                    name + " has characters that this process's locale cannot read.",
                    "Start with LC_ALL=C.UTF-8 in the environment, or set it in an application.yml saved as UTF-8.");
        }
        if (value.isEmpty()
                && source instanceof CommandLinePropertySource<?>
                && source.containsProperty(CommandLinePropertySource.DEFAULT_NON_OPTION_ARGS_PROPERTY_NAME)) {
            throw new StartupException(
                    "The flag --" + name + " has no value.", "Write --" + name + "=SECRET, with = and no space.");
        }
        if (OriginLookup.getOrigin(source, name) instanceof TextResourceOrigin origin
                && origin.getResource() != null
                && origin.getLocation() != null
                && source instanceof OriginTrackedMapPropertySource) {
            boolean properties =
                    String.valueOf(origin.getResource().getFilename()).endsWith(".properties");
            String line = line(origin.getResource(), origin.getLocation().getLine());
            String typed = properties
                    ? line.replaceFirst("^\\s*+[^=:\\s]*+\\s*+[=:]?\\s*+", "")
                    : from(line, origin.getLocation().getColumn());
            if (properties ? !fitsProperties(typed, value) : !fitsYaml(typed, value)) {
                throw new StartupException(
                        name + " would not be read as it is typed in "
                                + origin.getResource().getFilename() + ", line "
                                + (origin.getLocation().getLine() + 1) + ".",
                        properties
                                ? "In a properties file, double each backslash, and write what is not ASCII as \\uXXXX."
                                : IN_YAML);
            }
        }
    }

    private static String line(Resource file, int number) {
        try {
            return file.getContentAsString(UTF_8)
                    .replace("\uFEFF", "")
                    .lines()
                    .skip(number)
                    .findFirst()
                    .orElse("");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String from(String line, int column) {
        return line.substring(line.offsetByCodePoints(0, Math.min(column, line.codePointCount(0, line.length()))))
                .stripLeading();
    }

    private static boolean fitsYaml(String line, String value) {
        String typed = ANCHOR_OR_TAG.matcher(line).replaceFirst("");
        if (typed.startsWith("'")) {
            return true;
        }
        if (typed.matches("[|>][-+]?\\s*")) {
            return !value.isEmpty() && !value.endsWith("\n");
        }
        String expected = typed.startsWith("\"") ? '"' + value + '"' : value;
        return typed.startsWith(expected)
                && AFTER_VALUE.matcher(typed.substring(expected.length())).matches();
    }

    /** Escapes that tools write count as intended. A file that is not UTF-8 is read as ISO-8859-1. */
    private static boolean fitsProperties(String typed, String value) {
        return typed.replaceAll("\\\\(?:[\\\\:=#! ]|u\\p{XDigit}{4})", "")
                .chars()
                .allMatch(c -> c != '\\' && (c == '\uFFFD' || value.indexOf(c) >= 0));
    }
}
