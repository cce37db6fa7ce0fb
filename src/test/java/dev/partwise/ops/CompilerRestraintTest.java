package dev.partwise.ops;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class CompilerRestraintTest {
    private static final String OF_THE_START = "org/flywaydb/";
    private static final String NO_INLINING = "inline: -*.*";
    private static final String LASTING = "dev/partwise/intake/";

    @AfterEach
    void freeTheCompiler() {
        CompilerRestraint.command("compilerDirectivesClear");
    }

    private static String directives() {
        return CompilerRestraint.command("compilerDirectivesPrint");
    }

    private static String directivesInAStartOn(int cores) {
        AtomicReference<String> seen = new AtomicReference<>();
        CompilerRestraint.during(() -> seen.set(directives()), cores);
        return seen.get();
    }

    @Test
    void javaTakesAllDirectivesAndKeepsOnlyTheLastingOnes() {
        assertThat(directivesInAStartOn(2)).contains(OF_THE_START, NO_INLINING, LASTING);
        assertThat(directives()).contains(LASTING).doesNotContain(OF_THE_START, NO_INLINING);
    }

    @Test
    void withCoresToSpareTheCompilerIsLeftAlone() {
        assertThat(directivesInAStartOn(4)).contains("Directive:").doesNotContain(OF_THE_START, LASTING);
    }
}
