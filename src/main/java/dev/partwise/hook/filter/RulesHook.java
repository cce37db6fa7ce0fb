package dev.partwise.hook.filter;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.hook.api.HookRequest;
import dev.partwise.hook.api.HookResponse;
import dev.partwise.hook.api.RequestHook;
import dev.partwise.hook.api.ResponseHook;
import dev.partwise.platform.settings.HookSettings;
import dev.partwise.platform.settings.Settings;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.PathContainer;
import org.springframework.stereotype.Component;
import org.springframework.web.util.UriUtils;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/** Applies partwise.hooks.rules in order. Paths are matched like routes, so no other spelling bypasses a rule. */
@Component
final class RulesHook implements RequestHook, ResponseHook {
    private final List<Compiled> rules;

    private record Compiled(HookSettings.Rule rule, PathPattern pattern) {
        PathPattern.@Nullable PathMatchInfo match(String method, String rawPath) {
            String wanted = rule.method();
            boolean fits = wanted == null
                    || wanted.equalsIgnoreCase(method)
                    || (wanted.equalsIgnoreCase("GET") && method.equals("HEAD"));
            return fits ? pattern.matchAndExtract(PathContainer.parsePath(rawPath)) : null;
        }
    }

    RulesHook(Settings settings) {
        this.rules = HookSettings.build("rules", settings.hooks().rules(), RulesHook::compile);
    }

    private static Compiled compile(HookSettings.Rule rule) {
        String path = rule.path();
        HookSettings.Reply reply = rule.reply();
        String rewrite = rule.rewrite();
        if (path == null || !path.startsWith("/") || (rewrite != null && !rewrite.startsWith("/"))) {
            throw new IllegalArgumentException("it needs a path, and both path and rewrite start with a slash");
        }
        if (reply != null && (rewrite != null || reply.status() < 200 || reply.status() > 599)) {
            throw new IllegalArgumentException("a reply needs a status from 200 to 599, and no rewrite beside it");
        }
        if (reply == null
                && rewrite == null
                && rule.requestHeaders().isEmpty()
                && rule.responseHeaders().isEmpty()) {
            throw new IllegalArgumentException("it needs reply, rewrite, request-headers or response-headers");
        }
        rule.requestHeaders().forEach(ResponseEdits::check);
        rule.responseHeaders().forEach(ResponseEdits::check);
        return new Compiled(rule, PathPatternParser.defaultInstance.parse(path));
    }

    @Override
    public int order() {
        return -2000;
    }

    @Override
    public void onRequest(HookRequest request) {
        for (Compiled compiled : rules) {
            PathPattern.PathMatchInfo match = compiled.match(request.method(), ((Exchange) request).rawPath());
            if (match == null) {
                continue;
            }
            HookSettings.Rule rule = compiled.rule();
            rule.requestHeaders().forEach((name, value) -> request.setHeader(name, value.isEmpty() ? null : value));
            if (rule.rewrite() != null) {
                request.rewrite(expand(rule.rewrite(), match.getUriVariables()));
            }
            HookSettings.Reply reply = rule.reply();
            if (reply != null) {
                HookResponse response = request.reply(reply.status());
                if (reply.body() != null) {
                    response.setBody(reply.contentType(), reply.body().getBytes(UTF_8));
                }
                return;
            }
        }
    }

    /** Captured text is encoded again, so that it can add neither a query nor a parameter. */
    private static String expand(String target, Map<String, String> captured) {
        String expanded = target;
        for (Map.Entry<String, String> entry : captured.entrySet()) {
            expanded = expanded.replace(
                    "{" + entry.getKey() + "}",
                    UriUtils.encode(entry.getValue(), UTF_8).replace("%2F", "/"));
        }
        return expanded;
    }

    @Override
    public void onResponse(HookRequest request, HookResponse response) {
        Exchange exchange = (Exchange) request;
        for (Compiled compiled : rules) {
            if (compiled.match(request.method(), exchange.sentPath()) != null
                    || compiled.match(request.method(), exchange.rawPath()) != null) {
                compiled.rule()
                        .responseHeaders()
                        .forEach((name, value) -> response.setHeader(name, value.isEmpty() ? null : value));
            }
        }
    }
}
