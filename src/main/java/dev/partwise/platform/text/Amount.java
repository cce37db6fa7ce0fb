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
 * A duration or a size as a page has it: a number in the input NAME, and a unit in the list NAME_unit. The API has the
 * two in one text, such as 30d or 10MB.
 *
 * @param number empty for none
 */
public record Amount(String number, Unit unit) {
    public static final String UNIT_SUFFIX = "_unit";

    private static final Pattern TEXT = Pattern.compile("(\\d{1,19}(?:\\.\\d{1,3})?) *([A-Za-z]*)");

    /** Each kind goes from its smallest to its largest. */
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

        /** As the API takes it: in either case, and a size also as M or MiB. */
        private boolean isWritten(String written) {
            String upper = written.toUpperCase(Locale.ROOT);
            return symbol.equalsIgnoreCase(isSize() ? upper.replaceFirst("I?B?$", "B") : upper);
        }
    }

    /**
     * From the API's text. A bare number is bytes or seconds, and gets the largest unit that holds it exactly.
     *
     * @param defaultUnit says which kind it is, and is the unit where the text is empty or no amount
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
            // A size such as 1.3 GB is stored without its part of a byte.
            boolean exact =
                    number.multiply(factor).setScale(0, RoundingMode.DOWN).compareTo(count) == 0;
            if (exact && number.compareTo(BigDecimal.ONE) >= 0 && (number.scale() <= 0 || number.longValue() < 1024)) {
                best = new Amount(number.toPlainString(), unit);
            }
        }
        return best;
    }

    /** A form's inputs, with each number and its unit made into the API's text. */
    public static Map<String, String> joined(Map<String, String> inputs) {
        Map<String, String> joined = new LinkedHashMap<>();
        inputs.forEach((name, value) -> {
            if (!name.endsWith(UNIT_SUFFIX)) {
                joined.put(name, joined(value, inputs.getOrDefault(name + UNIT_SUFFIX, "")));
            }
        });
        return joined;
    }

    /** An empty number is no amount, whatever its unit. A browser lets .5 through. */
    public static String joined(String number, String unit) {
        return unit.isEmpty() ? number : number.isBlank() ? "" : number.strip().replaceFirst("^\\.", "0.") + unit;
    }

    /** Such as "2 days and 12 hours", to the nearest minute, or hour from a day on. */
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

    /** The API's text, which is empty for none. */
    public String text() {
        return joined(number, unit.symbol);
    }

    /** Such as "30 days" or "1.5 GB". */
    public String words() {
        return number + " " + (number.equals("1") ? unit.label.replaceFirst("s$", "") : unit.label);
    }

    /** The units to choose from. Seconds and bytes are almost always a slip, so only a value that needs them has them. */
    public List<Unit> choices() {
        return unit.family().stream()
                .filter(choice -> choice.factor > 1 || choice == unit)
                .toList();
    }
}
