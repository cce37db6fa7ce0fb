package example;

import dev.partwise.hook.api.HookRequest;
import dev.partwise.hook.api.HookResponse;
import dev.partwise.hook.api.RequestHook;
import dev.partwise.hook.api.ResponseHook;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.jspecify.annotations.NullMarked;

/** Refuses every change while a file named "read-only" is in the server's working folder, and says so in a header. */
@NullMarked
public final class ReadOnlyHook implements RequestHook, ResponseHook {
    private static final Path FLAG = Path.of("read-only");
    private static final Set<String> READS = Set.of("GET", "HEAD", "OPTIONS");

    @Override
    public void onRequest(HookRequest request) {
        if (!READS.contains(request.method()) && Files.exists(FLAG)) {
            request.reply(503).setHeader("Retry-After", "300").setBody("The service is read-only for now.");
        }
    }

    @Override
    public void onResponse(HookRequest request, HookResponse response) {
        response.setHeader("X-Read-Only", String.valueOf(Files.exists(FLAG)));
    }
}
