package dev.partwise.hook.gate;

import dev.partwise.files.mediatype.TypePatterns;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.upload.commit.Gate;
import java.util.List;

/** Accepts or refuses files by their detected type. */
final class TypeGate implements Gate {
    private final TypePatterns allowed;
    private final TypePatterns denied;

    TypeGate(List<String> allowed, List<String> denied) {
        this.allowed = new TypePatterns(allowed);
        this.denied = new TypePatterns(denied);
    }

    @Override
    public void checkType(String path, String contentType) {
        boolean isDenied = denied.matches(contentType);
        if (isDenied || (!allowed.isEmpty() && !allowed.matches(contentType))) {
            throw ErrorCode.TYPE_NOT_ALLOWED.problem("The file " + Problem.quote(path) + " is " + contentType
                    + ", which this server does not take." + (isDenied ? "" : " It takes " + allowed + "."));
        }
    }
}
