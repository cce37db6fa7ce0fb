package dev.partwise.platform.settings;

import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Fails startup on a misspelt environment variable, which Spring's check for unknown keys ignores. Only near misses
 * count, because shells and Kubernetes set PARTWISE_ variables that are not settings.
 */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(Settings.class)
final class EnvironmentCheck {
    private static final int NEAR = 2;

    EnvironmentCheck(ConfigurableEnvironment environment) {
        for (String variable : environment.getSystemEnvironment().keySet()) {
            if (!variable.startsWith("PARTWISE_")) {
                continue;
            }
            String nearest = SettingNames.nearest(variable);
            int distance = SettingNames.distance(variable, nearest);
            if (distance > 0 && distance <= NEAR) {
                throw new StartupException(
                        "The environment variable " + variable + " is not a setting.", "Did you mean " + nearest + "?");
            }
        }
    }
}
