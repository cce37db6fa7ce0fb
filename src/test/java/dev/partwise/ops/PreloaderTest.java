package dev.partwise.ops;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class PreloaderTest {
    @Test
    void theListOfClassesIsStillThatOfTheLibraries() {
        List<String> names = Preloader.names().stream()
                .filter(name -> name.startsWith("org."))
                .toList();
        assertThat(names).hasSizeGreaterThan(3000);
        assertThat(names.stream().filter(name -> !Preloader.load(name)).toList())
                .as("Run node bench/classes.js")
                .hasSizeLessThan(names.size() / 10);
    }
}
