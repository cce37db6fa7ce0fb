package dev.partwise.ui;

import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.SpacePath;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import org.springframework.stereotype.Component;
import org.thymeleaf.context.IExpressionContext;
import org.thymeleaf.context.IWebContext;
import org.thymeleaf.linkbuilder.StandardLinkBuilder;
import org.thymeleaf.spring6.SpringTemplateEngine;
import org.thymeleaf.web.servlet.IServletWebExchange;

/** Makes the templates' links start with the path under which the browser reaches the service, and stay in the page's space. */
@Component
final class PrefixedLinks extends StandardLinkBuilder {
    private final PublicUrl publicUrl;

    PrefixedLinks(SpringTemplateEngine engine, PublicUrl publicUrl) {
        this.publicUrl = publicUrl;
        engine.setLinkBuilder(this);
    }

    @Override
    protected String computeContextPath(IExpressionContext context, String base, Map<String, Object> parameters) {
        var exchange = (IServletWebExchange) ((IWebContext) context).getExchange();
        HttpServletRequest request = (HttpServletRequest) exchange.getRequest().getNativeRequestObject();
        return publicUrl.prefix(request)
                + (request.getAttribute(Caller.ATTRIBUTE) instanceof Caller caller
                                && caller.isInSharedSpace()
                                && SpacePath.actsInSpace(base.replaceFirst("(?s)[?#].*", ""))
                        ? SpacePath.of(caller.owner())
                        : "");
    }
}
