package dev.partwise.platform.text;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A duration or a size in an HTML form: a number in the input NAME, and a unit in the select NAME_unit. The API takes
 * both in one string, such as 30d or 10MB.
 *
 * @param number empty if there is no amount
 */
public record Amount(String number, Unit unit) {
    public static final String UNIT_SUFFIX = "_unit";

    private static final Pattern TEXT = Pattern.compile("(\\d{1,19}(?:\\.\\d{1,3})?) *([A-Za-z]*)");

    /** Durations and sizes are each in ascending order. */
    public enum Unit {
        SECONDS("s", "seconds", 1),
        MINUTES("m", "minutes", 60),
        HOURS("h", "hours", 3600),
        DAYS("d", "days", 86_400),
        WEEKS("w", "weeks", 604_800),
        BYTES("B", "bytes", 1),
        KB("KB", "KB", 1L << 10),
        MB("MB", "MB", 1L << 20),
        GB("GB", "GB", 1L << 30),
        TB("TB", "TB", 1L << 40);

        public final String symbol;
        public final String label;
        private final long factor;

        Unit(String symbol, String label, long factor) {
            this.symbol = symbol;
            this.label = label;
            this.factor = factor;
        }

        public boolean isSize() {
            return symbol.endsWith("B");
        }

        private List<Unit> family() {
            return Stream.of(values()).filter(unit -> unit.isSize() == isSize()).toList();
        }

        /** Matches the spellings that the API accepts: either case, and for a size also M or MiB. */
        private boolean isWritten(String written) {
            String upper = written.toUpperCase(Locale.ROOT);
            return symbol.equalsIgnoreCase(isSize() ? upper.replaceFirst("I?B?$", "B") : upper);
        }
    }

    /**
     * Parses the API's string. A bare number is bytes or seconds, and gets the largest unit that expresses it exactly.
     *
     * @param defaultUnit says whether this is a size or a duration, and is the unit if the text is empty or invalid
     */
    public static Amount of(String text, Unit defaultUnit) {
        Matcher parts = TEXT.matcher(text.strip());
        if (!parts.matches()) {
            return new Amount("", defaultUnit);
        }
        if (parts.group(2).isEmpty()) {
            return inLargestUnit(new BigDecimal(parts.group(1)), defaultUnit);
        }
        return defaultUnit.family().stream()
                .filter(unit -> unit.isWritten(parts.group(2)))
                .map(unit -> new Amount(parts.group(1), unit))
                .findFirst()
                .orElse(new Amount("", defaultUnit));
    }

    private static Amount inLargestUnit(BigDecimal count, Unit defaultUnit) {
        Amount best = new Amount(count.toPlainString(), defaultUnit.family().get(0));
        for (Unit unit : defaultUnit.family()) {
            BigDecimal factor = BigDecimal.valueOf(unit.factor);
            BigDecimal number = count.divide(factor, unit.isSize() ? 2 : 0, RoundingMode.HALF_UP)
                    .stripTrailingZeros();
            // A size such as 1.3 GB was rounded down to whole bytes when it was stored.
            boolean exact =
                    number.multiply(factor).setScale(0, RoundingMode.DOWN).compareTo(count) == 0;
            if (exact && number.compareTo(BigDecimal.ONE) >= 0 && (number.scale() <= 0 || number.longValue() < 1024)) {
                best = new Amount(number.toPlainString(), unit);
            }
        }
        return best;
    }

    /** A form's inputs, with each number and its unit joined into the API's string. */
    public static Map<String, String> joined(Map<String, String> inputs) {
        Map<String, String> joined = new LinkedHashMap<>();
        inputs.forEach((name, value) -> {
            if (!name.endsWith(UNIT_SUFFIX)) {
                joined.put(name, joined(value, inputs.getOrDefault(name + UNIT_SUFFIX, "")));
            }
        });
        return joined;
    }

    /** An empty number means no amount, whatever the unit. Browsers may send .5 for 0.5. */
    public static String joined(String number, String unit) {
        return unit.isEmpty() ? number : number.isBlank() ? "" : number.strip().replaceFirst("^\\.", "0.") + unit;
    }

    /** Such as "2 days and 12 hours". Rounds to minutes, or to hours if it is a day or more. */
    public static String roughly(Duration duration) {
        Unit small = duration.toDays() > 0 ? Unit.HOURS : duration.toMinutes() > 0 ? Unit.MINUTES : Unit.SECONDS;
        long seconds = Math.round(Math.max(0, duration.toMillis()) / 1000.0 / small.factor) * small.factor;
        List<String> parts = Stream.of(
                        new Amount(String.valueOf(seconds / 86_400), Unit.DAYS),
                        new Amount(String.valueOf(seconds / 3600 % 24), Unit.HOURS),
                        new Amount(String.valueOf(seconds / 60 % 60), Unit.MINUTES),
                        new Amount(String.valueOf(seconds % 60), Unit.SECONDS))
                .filter(part -> !part.number.equals("0"))
                .map(Amount::words)
                .toList();
        return parts.isEmpty() ? "a moment" : String.join(" and ", parts);
    }

    /** The API's string, which is empty if there is no amount. */
    public String text() {
        return joined(number, unit.symbol);
    }

    /** Such as "30 days" or "1.5 GB". */
    public String words() {
        return number + " " + (number.equals("1") ? unit.label.replaceFirst("s$", "") : unit.label);
    }

    /** The units to offer. Seconds and bytes are rarely meant, so they are offered only if this amount uses them. */
    public List<Unit> choices() {
        return unit.family().stream()
                .filter(choice -> choice.factor > 1 || choice == unit)
                .toList();
    }
}
