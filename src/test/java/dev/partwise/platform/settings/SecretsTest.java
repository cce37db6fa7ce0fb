package dev.partwise.platform.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.handler.NoUnboundElementsBindHandler;
import org.springframework.core.env.Environment;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Settings are read as the server reads them, with no server. */
class SecretsTest {
    @TempDir
    Path folder;

    private Environment read(Map<String, Object> variables, String... flags) {
        StandardEnvironment environment = new StandardEnvironment();
        environment
                .getPropertySources()
                .replace("systemEnvironment", new SystemEnvironmentPropertySource("systemEnvironment", variables));
        try (var context = new SpringApplicationBuilder(Object.class)
                .web(WebApplicationType.NONE)
                .environment(environment)
                .run(flags)) {
            return context.getEnvironment();
        }
    }

    private Environment file(String name, String text, Map<String, Object> variables) throws IOException {
        return read(variables, "--spring.config.additional-location=" + Files.writeString(folder.resolve(name), text));
    }

    private Environment yaml(String typed) throws IOException {
        return file(
                "a.yml",
                "other: 007\npartwise:\n  admin:\n    password: " + typed + "\n",
                Map.of("SET", "a${b:c}d", "PLAIN", "p"));
    }

    private static Settings bound(Environment environment) {
        return Binder.get(environment)
                .bindOrCreate(
                        "partwise", Bindable.of(Settings.class), new NoUnboundElementsBindHandler(BindHandler.DEFAULT));
    }

    private static String refusal(ThrowingCallable start) {
        StartupException refusal = SettingFaults.explain(catchThrowable(start));
        return refusal.getMessage() + " " + refusal.action();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            123456 => 123456
            true => true
            1.5 => 1.5
            '012345' => 012345
            "012345" # a comment => 012345
            'it''s' => it's
            pässwörd#1 => pässwörd#1
            &shared two words => two words
            k9${x:y}Z$1 => k9${x:y}Z$1
            a\\${b => a\\${b
            ${PLAIN} => p
            ${SET} => a${b:c}d
            ${UNSET:fallback} => fallback
            ${UNSET:${PLAIN}} => p
            """)
    void aSecretArrivesAsTyped(String typed, String expected) throws IOException {
        Environment environment = yaml(typed);
        assertThat(bound(environment).admin().password()).isEqualTo(expected);
        assertThat(environment.getProperty("partwise.admin.password")).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "012345",
                "0x1F",
                "1_000",
                "1.50",
                "1e3",
                "+49",
                "12:30",
                "yes",
                "Off",
                "null",
                "~",
                "#zq7",
                "&zq7",
                "*zq7",
                "!zq7",
                "@zq7",
                "a #zq7",
                "[zq7]",
                "{zq7}",
                "a: zq7",
                "\"zq7\\t\"",
                "|\n      zq7",
                "${other}"
            })
    void yamlThatWouldChangeASecretStopsTheStartWithoutShowingIt(String typed) {
        assertThat(refusal(() -> yaml(typed))).contains("single quotes").doesNotContain("zq7", "5349", "012345");
    }

    @Test
    void aVariableThatIsNotSetDoesNotBecomeTheSecret() {
        assertThat(refusal(() -> yaml("${UNSET}"))).contains("no such variable");
    }

    @Test
    void everySecretSettingIsHeldToIt() throws IOException {
        for (String name : List.of(
                "spring.datasource.password", "server.ssl.key-store-password", "partwise.hooks.gates[0].secret")) {
            assertThat(refusal(() -> file("a.yml", "\"" + name + "\": 0123", Map.of())))
                    .contains(name);
        }
        Settings settings = bound(
                file("a.yml", "partwise.hooks.listeners: [{secret: 'a${b:c}', journal: j}, {secret: 12}]", Map.of()));
        assertThat(settings.hooks().listeners())
                .extracting(HookSettings.ListenerSpec::secret)
                .containsExactly("a${b:c}", "12");
    }

    @Test
    void flagsAndVariablesAreHeldToItToo() {
        assertThat(bound(read(Map.of(), "--partwise.admin.password=k9${x:y}Z$1"))
                        .admin()
                        .password())
                .isEqualTo("k9${x:y}Z$1");
        assertThat(read(Map.of("SPRING_DATASOURCE_PASSWORD", "k9${x}")).getProperty("spring.datasource.password"))
                .isEqualTo("k9${x}");
        assertThat(refusal(() -> read(Map.of("X", "1"), "--partwise.admin.password=zq7${X}")))
                .contains("${THAT_VARIABLE}")
                .doesNotContain("zq7");
        assertThat(refusal(() -> read(Map.of(), "--partwise.admin.password", "zq7")))
                .contains("with = and no space");
        assertThat(refusal(() -> read(Map.of(), "--partwise.admin.password:zq7")))
                .contains("=SECRET")
                .doesNotContain("zq7");
    }

    @Test
    void aPropertiesFileMustNotDropABackslashOrGarbleALetter() throws IOException {
        assertThat(bound(file("a.properties", "partwise.admin.password=01\\\\\\u00e4", Map.of()))
                        .admin()
                        .password())
                .isEqualTo("01\\ä");
        for (String typed : List.of("a\\b", "\\b", "pä")) {
            assertThat(refusal(() -> file("a.properties", "partwise.admin.password=" + typed, Map.of())))
                    .contains("double each backslash");
        }
    }

    @Test
    void aMisspeltKeyIsNamedWithoutItsValue() {
        assertThat(refusal(() -> bound(read(Map.of(), "--partwise.admin.pasword=zq7"))))
                .contains("partwise.admin.pasword is not a setting", "Did you mean partwise.admin.password?")
                .doesNotContain("zq7");
        assertThat(refusal(() -> bound(file("a.yml", "partwise:\n  admin:\n    password:zq7", Map.of()))))
                .contains("partwise.admin")
                .doesNotContain("zq7");
    }
}
