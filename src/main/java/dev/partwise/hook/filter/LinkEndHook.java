package dev.partwise.hook.filter;

import dev.partwise.hook.api.HookRequest;
import dev.partwise.hook.api.RequestHook;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.stereotype.Component;

/** Removes what mail and chat programs append to a link, such as a slash, a full stop, a bracket or a space. */
@Component
final class LinkEndHook implements RequestHook {
    private static final Pattern LINK_WITH_SUFFIX =
            Pattern.compile("(/[sr]/[a-z2-7]{26}(?:/download)?+)(?:/++|/*+[^a-zA-Z0-9].*)");

    /** Runs before the operator's rules, so that they see the route that will answer. */
    @Override
    public int order() {
        return -2500;
    }

    @Override
    public void onRequest(HookRequest request) {
        Matcher link = LINK_WITH_SUFFIX.matcher(((Exchange) request).rawPath());
        if (link.matches()) {
            request.rewrite(link.group(1));
        }
    }
}
