package dev.partwise.ui;

import dev.partwise.platform.http.PublicUrl;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import org.springframework.stereotype.Component;
import org.thymeleaf.context.IExpressionContext;
import org.thymeleaf.context.IWebContext;
import org.thymeleaf.linkbuilder.StandardLinkBuilder;
import org.thymeleaf.spring6.SpringTemplateEngine;
import org.thymeleaf.web.servlet.IServletWebExchange;

/** Makes the templates' links start with the path under which the browser reaches the service. */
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
        return publicUrl.prefix((HttpServletRequest) exchange.getRequest().getNativeRequestObject());
    }
}
