package dev.partwise.platform.settings;

import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.core.Ordered;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Ensures that each secret setting is read exactly as it was typed, or fails startup. No message contains any part of a
 * secret. Registered in META-INF/spring.factories.
 */
final class Secrets implements EnvironmentPostProcessor, Ordered {
    /** Matches only the letters of a name, which are the same in all of Spring's spellings. */
    private static final Pattern SECRET = Pattern.compile(
            "partwise(adminpassword|s3?apisecretkey|encryption(previous)?key|hooks(gates|listeners)secret)"
                    + "|(spring(datasource|mail|security|ssl)|(management)?serverssl).*(password|secret)");
    /** Matches a secret's name with its value attached, as after a missing separator or in a group read as a string. */
    private static final Pattern VALUE_IN_NAME = Pattern.compile(
            "(?is)(.*?[._](?:password|secret(?:[-_]?key)?+|encryption[._](?:previous[-_]?)?key))[^\\w-].*");

    private static final Pattern REFERENCE = Pattern.compile("\\$\\{([^${}:]++)(:[^}]*+)?}");
    private static final int MAX_REFERENCES = 8;

    /** Hides a value from Spring's placeholder resolution, which only looks at strings. It becomes a string later. */
    public record Literal(String text) {
        @Override
        public String toString() {
            return text;
        }
    }

    static boolean isSecret(String name) {
        return SECRET.matcher(SettingNames.letters(name)).matches();
    }

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
        Set<String> seen = new HashSet<>();
        for (PropertySource<?> source : environment.getPropertySources()) {
            if (source instanceof EnumerablePropertySource<?> listed) {
                Map<String, Object> literals = new HashMap<>();
                for (String name : listed.getPropertyNames()) {
                    refuseValueInName(name);
                    if (!isSecret(name)) {
                        refuseValueInName(name + "." + source.getProperty(name));
                    }
                    if (isSecret(name) && seen.add(name.toLowerCase(Locale.ROOT).replaceAll("[\\W_]", ""))) {
                        literal(environment, source, name, 0).ifPresent(text -> literals.put(name, new Literal(text)));
                    }
                }
                if (!literals.isEmpty()) {
                    // Replace the source rather than add one, because Spring reads a list from a single source.
                    environment.getPropertySources().replace(source.getName(), with(listed, literals));
                }
            }
        }
    }

    private static void refuseValueInName(String name) {
        Matcher match = VALUE_IN_NAME.matcher(name);
        if (match.matches() && isSecret(match.group(1))) {
            throw new StartupException(
                    "The value of " + match.group(1) + " was not read as text.",
                    "Write --" + match.group(1) + "=SECRET as a flag. " + SecretSourceCheck.IN_YAML);
        }
    }

    /** The setting's literal value, if Spring would mistake part of it for a placeholder. */
    private Optional<String> literal(
            ConfigurableEnvironment environment, PropertySource<?> source, String name, int depth) {
        String value = String.valueOf(source.getProperty(name));
        SecretSourceCheck.check(source, name, value);
        Matcher reference = REFERENCE.matcher(value);
        if (reference.matches() && depth < MAX_REFERENCES) {
            String target = reference.group(1);
            for (PropertySource<?> other : environment.getPropertySources()) {
                if (other instanceof EnumerablePropertySource<?> && other.containsProperty(target)) {
                    return literal(environment, other, target, depth + 1);
                }
            }
            if (reference.group(2) != null || environment.containsProperty(target)) {
                return Optional.empty();
            }
            throw new StartupException(
                    name + " has the form ${NAME}, but no such variable is set.",
                    "Set that variable. Used literally, this value would be a secret that anyone can guess.");
        } else if (depth == 0
                && reference.reset().results().anyMatch(part -> environment.containsProperty(part.group(1)))) {
            throw new StartupException(
                    name + " contains ${NAME} along with other text, so it is unclear whether that variable is meant.",
                    "Put the whole secret in a variable of its own, and set " + name + " to just ${THAT_VARIABLE}.");
        }
        return value.contains("${") && !isNestedReference(value) ? Optional.of(value) : Optional.empty();
    }

    /** Whether the whole value is one nested placeholder, such as ${A:${B}}. */
    private static boolean isNestedReference(String value) {
        return value.matches("\\$\\{[^${}:]++:(\\$\\{[^${}:]++:?)++[^${}]*+}{2,}");
    }

    private static PropertySource<?> with(EnumerablePropertySource<?> source, Map<String, Object> literals) {
        Map<String, Object> all = new LinkedHashMap<>();
        for (String name : source.getPropertyNames()) {
            all.put(name, literals.getOrDefault(name, requireNonNullElse(source.getProperty(name), "")));
        }
        return source instanceof SystemEnvironmentPropertySource
                ? new SystemEnvironmentPropertySource(source.getName(), all)
                : new MapPropertySource(source.getName(), all);
    }
}
