package dev.partwise.preview.properties;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.preview.source.TextReader;
import java.util.Locale;
import java.util.function.Consumer;

/** The supported syntaxes of key-value files. */
public enum Syntax {
    PLAIN,
    JAVA,
    ENV;

    /** The syntax that a file's name, in lower case, stands for. */
    public static Syntax ofName(String name) {
        if (name.endsWith(".properties")) {
            return JAVA;
        }
        return name.endsWith(".env") || name.startsWith(".env.") ? ENV : PLAIN;
    }

    static Syntax ofLabel(String label) {
        for (Syntax syntax : values()) {
            if (syntax.label().equalsIgnoreCase(label)) {
                return syntax;
            }
        }
        throw ErrorCode.INVALID_REQUEST.problem(
                "The syntax " + Problem.quote(label) + " is unknown. Use plain, java or env.");
    }

    /** As in ?syntax= and in the reply. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    PairReader reader(TextReader in, Consumer<String> warn) {
        return switch (this) {
            case PLAIN -> new PlainReader(in);
            case JAVA -> new JavaReader(in);
            case ENV -> new EnvReader(in, warn);
        };
    }
}
