package dev.partwise.platform.settings;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.UnboundConfigurationPropertiesException;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;

/**
 * Reports invalid settings without their values. Spring's own reports print them, and a misspelt key may hold a
 * password. Registered in META-INF/spring.factories.
 */
@Order(Ordered.HIGHEST_PRECEDENCE)
public final class SettingFaults implements FailureAnalyzer {
    SettingFaults() {}

    @Override
    public @Nullable FailureAnalysis analyze(Throwable failure) {
        StartupException refusal = explain(failure);
        return refusal == null ? null : new FailureAnalysis(refusal.getMessage(), refusal.action(), refusal);
    }

    /** Null for a failure that is left to Spring to report. */
    public static @Nullable StartupException explain(Throwable failure) {
        Throwable root = NestedExceptionUtils.getMostSpecificCause(failure);
        if (root instanceof StartupException refusal) {
            return refusal;
        }
        if (root instanceof UnboundConfigurationPropertiesException unbound) {
            return unknown(unbound.getUnboundProperties().stream()
                    .map(property -> property.getName().toString())
                    .toList());
        }
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof MarkedYAMLException yaml) {
                return unreadable(yaml);
            }
            if (cause instanceof BindException bind
                    && bind.getProperty() != null
                    && mayHoldSecret(bind.getName().toString())) {
                return new StartupException(
                        bind.getName() + " cannot have the value that it was given.",
                        "See docs/configuration.md. In YAML, a space must follow each colon.");
            }
        }
        return null;
    }

    private static StartupException unknown(List<String> names) {
        return new StartupException(
                names.stream().map(name -> name + " is not a setting.").collect(Collectors.joining("\n")),
                "Did you mean "
                        + names.stream().map(SettingNames::nearest).distinct().collect(Collectors.joining(", "))
                        + "? docs/configuration.md lists all settings.");
    }

    /** A value given for a whole group of settings is often one of its members run together with its value. */
    private static boolean mayHoldSecret(String name) {
        String group = name.replaceAll("\\[\\d+]", "[]");
        return Secrets.isSecret(name)
                || SettingNames.all().stream()
                        .anyMatch(setting -> Secrets.isSecret(setting) && setting.startsWith(group));
    }

    /** Shortens the parser's message, which quotes the line and often part of the value. */
    private static StartupException unreadable(MarkedYAMLException yaml) {
        Mark place = yaml.getProblemMark();
        String problem =
                String.valueOf(yaml.getProblem()).replaceFirst("(?is)(?<=alias|tag|character|but found)\\b.*", "");
        return new StartupException(
                "The YAML of the settings cannot be read" + (place == null ? "" : " at line " + (place.getLine() + 1))
                        + ": " + problem + ".",
                "Correct it. A secret may be the cause. " + SecretSourceCheck.IN_YAML);
    }
}
