package dev.partwise.upload.commit;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.FileSink;
import dev.partwise.upload.body.reader.BodyReader;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.apache.commons.io.output.ThresholdingOutputStream;
import org.springframework.stereotype.Component;
import org.springframework.web.util.WebUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

/**
 * Keeps what was typed into a form while a browser without scripts is asked for a password. The sender is not known yet,
 * so the draft waits in a cookie, and nothing is stored.
 */
@Component
public final class FormDrafts {
    /** The hidden input with which a form that has no files asks for a draft. */
    public static final String KEEP = "_keep";

    private static final String COOKIE = "partwise_draft";
    private static final Duration LIFETIME = Duration.ofMinutes(30);

    /** Browsers drop a cookie of over 4,096 bytes. */
    private static final int LONGEST_COOKIE = 3800;

    /** How much of a form's files is read in order to reach the fields behind them. */
    private static final int MOST_SKIPPED = 32 << 20;

    private static final int MOST_PARTS = 500;

    private final PublicUrl publicUrl;
    private final Limits limits;

    /** The key is that of the form, and the page is the path that has it. One that was too long has no key and no values. */
    public record Draft(String page, String key, Map<String, String> values) {}

    FormDrafts(PublicUrl publicUrl, Settings settings) {
        this.publicUrl = publicUrl;
        this.limits = settings.limits().narrowed(MOST_PARTS, Params.MAX_TEXT_SIZE, 1);
    }

    /** Reads the body of a request that is being refused. Passwords are left out. */
    public void keep(String page, HttpServletRequest request, HttpServletResponse response) throws IOException {
        Map<String, String> values = typed(request);
        boolean wanted = values.remove(KEEP) != null || request.getParameter(IdempotencyKeys.FORM_KEY) != null;
        String key = values.remove(IdempotencyKeys.FORM_KEY);
        values.remove("_ask");
        if (wanted && key != null && !values.isEmpty()) {
            String path = page.replaceFirst("\\?.*", "");
            String cookie = pack(new Draft(path, key, values));
            response.addHeader(
                    "Set-Cookie",
                    publicUrl.cookie(
                            request,
                            COOKIE,
                            cookie.length() <= LONGEST_COOKIE ? cookie : pack(new Draft(path, "", Map.of())),
                            "/",
                            LIFETIME));
        }
    }

    private static String pack(Draft draft) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(packed)) {
            out.write(JsonMapper.shared().writeValueAsBytes(draft));
        }
        return Base64.getUrlEncoder().withoutPadding().encodeToString(packed.toByteArray());
    }

    private Map<String, String> typed(HttpServletRequest request) throws IOException {
        Map<String, String> values = new LinkedHashMap<>();
        OutputStream skipped = new ThresholdingOutputStream(
                MOST_SKIPPED,
                out -> {
                    throw ErrorCode.TOO_LARGE.problem("The files are too large to be skipped.");
                },
                null);
        try {
            BodyReader.read(BodyRequest.of(request), limits, new FileSink() {
                @Override
                public OutputStream nextFile() {
                    return skipped;
                }

                @Override
                public void fieldSeen(String name, Supplier<String> value) {
                    if (!name.contains("password")) {
                        values.putIfAbsent(name, value.get());
                    }
                }
            });
        } catch (Problem cutShort) {
            // The fields before it are kept.
        }
        return values;
    }

    /** Returns the draft for this page, once. */
    public Optional<Draft> take(String page, HttpServletRequest request, HttpServletResponse response) {
        Optional<Draft> draft = Optional.ofNullable(WebUtils.getCookie(request, COOKIE))
                .flatMap(FormDrafts::read)
                .filter(kept -> page.equals(kept.page()) && kept.key() != null && kept.values() != null);
        draft.ifPresent(
                kept -> response.addHeader("Set-Cookie", publicUrl.cookie(request, COOKIE, "", "/", Duration.ZERO)));
        return draft;
    }

    private static Optional<Draft> read(Cookie cookie) {
        try (InputStream in = new InflaterInputStream(
                new ByteArrayInputStream(Base64.getUrlDecoder().decode(cookie.getValue())))) {
            return Optional.ofNullable(JsonMapper.shared()
                    .readValue(in.readNBytes((int) (2 * Params.MAX_TEXT_SIZE.toBytes())), Draft.class));
        } catch (IOException | IllegalArgumentException | JacksonException notOurs) {
            return Optional.empty();
        }
    }
}
