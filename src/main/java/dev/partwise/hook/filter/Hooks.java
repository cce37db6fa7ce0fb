package dev.partwise.hook.filter;

import dev.partwise.hook.api.Hook;
import dev.partwise.hook.api.RequestHook;
import dev.partwise.hook.api.ResponseHook;
import dev.partwise.platform.settings.Settings;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** All hooks, in the order in which they run. */
@Component
final class Hooks {
    private final List<RequestHook> request;
    private final List<ResponseHook> response;

    Hooks(List<Hook> beans, Settings settings) throws IOException {
        List<Hook> all = Stream.concat(
                        beans.stream(), Plugins.load(settings.hooks().pluginDir()).stream())
                .sorted(Comparator.comparingInt(Hook::order)
                        .thenComparing(hook -> hook.getClass().getName()))
                .toList();
        this.request = ofType(all, RequestHook.class);
        this.response = ofType(all, ResponseHook.class);
    }

    private static <T> List<T> ofType(List<Hook> hooks, Class<T> type) {
        return hooks.stream().filter(type::isInstance).map(type::cast).toList();
    }

    List<RequestHook> request() {
        return request;
    }

    List<ResponseHook> response() {
        return response;
    }
}
