package dev.partwise.settings;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Stops the start at a misspelt environment variable, which Spring's own check for unknown keys leaves out. Only near
 * misses count, because shells and Kubernetes hold PARTWISE_ variables that are no settings.
 */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(Settings.class)
final class EnvironmentCheck {
    private static final int NEAR = 2;

    EnvironmentCheck(ConfigurableEnvironment environment) {
        List<String> settings = SettingNames.all();
        for (String variable : environment.getSystemEnvironment().keySet()) {
            if (!variable.startsWith("PARTWISE_")) {
                continue;
            }
            String nearest = Collections.min(settings, Comparator.comparingInt(name -> distance(variable, name)));
            int distance = distance(variable, nearest);
            if (distance > 0 && distance <= NEAR) {
                throw new StartRefused(
                        "The environment variable " + variable + " is no setting.", "Did you mean " + nearest + "?");
            }
        }
    }

    /** The edit distance between two names, counting their letters only. */
    private static int distance(String one, String other) {
        String a = letters(one);
        String b = letters(other);
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }

    private static String letters(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
    }
}
