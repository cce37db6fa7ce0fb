package dev.partwise.ui.form;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.platform.db.Ids;
import dev.partwise.upload.body.reader.PageForms;
import dev.partwise.upload.commit.FormDrafts;
import dev.partwise.upload.commit.IdempotencyKeys;
import dev.partwise.upload.commit.UploadRequests;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.HtmlUtils;
import org.thymeleaf.context.IWebContext;
import org.thymeleaf.engine.AbstractTemplateHandler;
import org.thymeleaf.model.ICloseElementTag;
import org.thymeleaf.model.IModelFactory;
import org.thymeleaf.model.IOpenElementTag;
import org.thymeleaf.model.IProcessableElementTag;
import org.thymeleaf.model.IStandaloneElementTag;
import org.thymeleaf.model.IText;
import org.thymeleaf.web.IWebExchange;
import tools.jackson.databind.json.JsonMapper;

/**
 * Completes each form that a page posts. It gets a key, by which {@link FormSubmissions} knows a second click. The form
 * that was just refused gets back what was typed, except passwords. A template can ask for more with attributes:
 * data-confirm is a question to ask first, which needs no page of its own if the form has data-undo, and data-edit has only the changed inputs saved.
 * A button with a question of its own has the name _ask, and the question as its value.
 */
public final class FormMarkup extends AbstractTemplateHandler {
    static final String KEY = IdempotencyKeys.FORM_KEY;
    static final String QUESTION = "_ask";

    private final Map<String, Integer> formsByAction = new HashMap<>();
    private final Map<String, String> shown = new LinkedHashMap<>();
    private @Nullable IOpenElementTag form;
    private @Nullable Map<String, String> typed;
    private String key = "";

    /** The name of the select or the textarea that is open. */
    private String control = "";

    private boolean inTextarea;

    @Override
    public void handleOpenElement(IOpenElementTag tag) {
        String element = tag.getElementCompleteName();
        Object notice = exchange().getAttributeValue(TypedInputs.NOTICE);
        if (element.equals("form") && "post".equals(tag.getAttributeValue("method"))) {
            super.handleOpenElement(begin(tag));
        } else if (element.equals("details")
                && notice != null
                && !attribute(tag, "id").equals("switcher")) {
            // Any of them may hold the form, or some of its inputs.
            super.handleOpenElement(flag(tag, "open", true));
        } else if (form == null) {
            super.handleOpenElement(tag);
            if (element.equals("main") && notice != null) {
                super.handleText(models().createText("<p class=\"notice\" role=\"status\">" + notice + "</p>"));
            }
        } else if (element.equals("option")) {
            super.handleOpenElement(option(tag));
        } else {
            super.handleOpenElement(tag);
            if (element.equals("select") || element.equals("textarea")) {
                control = attribute(tag, "name");
                inTextarea = element.equals("textarea");
            }
            if (inTextarea && typed != null && typed.containsKey(control)) {
                // A browser drops the first line break.
                super.handleText(models().createText("\n" + escape(typed.get(control))));
            }
        }
    }

    private IOpenElementTag begin(IOpenElementTag tag) {
        String action = attribute(tag, "action");
        String place =
                Integer.toHexString(action.hashCode()) + "-" + formsByAction.merge(action, 1, Integer::sum) + "-";
        key = place + Ids.next();
        form = tag;
        shown.clear();
        typed = exchange().getAttributeValue(TypedInputs.ATTRIBUTE) instanceof TypedInputs posted
                        && posted.key().startsWith(place)
                ? posted.values()
                : null;
        if (tag.hasAttribute("enctype")) {
            if (exchange().getAttributeValue(UploadRequests.FIELDS) instanceof UploadRequests.Fields fields) {
                typed = fields.values();
            }
            // Its body is not read before it is stored, so its key goes into the URL.
            return models().setAttribute(
                            tag, "action", escape(action + (action.contains("?") ? "&" : "?") + KEY + "=" + key));
        }
        return typed == null ? tag : models().setAttribute(tag, "data-refused", null);
    }

    private IWebExchange exchange() {
        return ((IWebContext) getContext()).getExchange();
    }

    private IOpenElementTag option(IOpenElementTag tag) {
        String value = attribute(tag, "value");
        if (tag.hasAttribute("selected") || !shown.containsKey(control)) {
            shown.put(control, value);
        }
        return typed == null || !typed.containsKey(control)
                ? tag
                : flag(tag, "selected", value.equals(typed.get(control)));
    }

    @Override
    public void handleStandaloneElement(IStandaloneElementTag tag) {
        super.handleStandaloneElement(
                form != null && tag.getElementCompleteName().equals("input") && tag.hasAttribute("name")
                        ? input(tag)
                        : tag);
    }

    private IStandaloneElementTag input(IStandaloneElementTag tag) {
        String name = attribute(tag, "name");
        String type = attribute(tag, "type");
        if (type.equals("checkbox")) {
            if (tag.hasAttribute("checked")) {
                shown.put(name, attribute(tag, "value"));
            }
            return typed == null ? tag : flag(tag, "checked", typed.containsKey(name));
        }
        if (type.matches("password|file")) {
            return tag;
        }
        // A browser sends a list of addresses without its spaces.
        shown.put(name, type.equals("email") ? attribute(tag, "value").replace(" ", "") : attribute(tag, "value"));
        return typed == null || !typed.containsKey(name) || type.equals("hidden")
                ? tag
                : models().setAttribute(tag, "value", escape(typed.get(name)));
    }

    @Override
    public void handleText(IText text) {
        if (inTextarea) {
            shown.merge(control, HtmlUtils.htmlUnescape(text.getText()).replaceAll("\r\n?|\n", "\r\n"), String::concat);
        }
        if (!inTextarea || typed == null || !typed.containsKey(control)) {
            super.handleText(text);
        }
    }

    @Override
    public void handleCloseElement(ICloseElementTag tag) {
        if (inTextarea) {
            shown.putIfAbsent(control, "");
            inTextarea = false;
        } else if (form != null && tag.getElementCompleteName().equals("form")) {
            if (!form.hasAttribute("enctype")) {
                super.handleText(models().createText(hiddenInputs(form)));
            }
            form = null;
        }
        super.handleCloseElement(tag);
    }

    private String hiddenInputs(IOpenElementTag tag) {
        String inputs = hidden(KEY, key);
        if (tag.hasAttribute("data-edit")) {
            String before = typed == null ? null : typed.get(PageForms.SHOWN);
            inputs += hidden(
                    PageForms.SHOWN,
                    before != null ? before : JsonMapper.shared().writeValueAsString(shown));
        }
        // The page's script takes these two out, since it asks and keeps a draft itself.
        if (tag.hasAttribute("data-confirm") && !tag.hasAttribute("data-undo")) {
            inputs += hidden(QUESTION, attribute(tag, "data-confirm"));
        }
        return inputs + hidden(FormDrafts.KEEP, "");
    }

    private static String hidden(String name, String value) {
        return "<input type=\"hidden\" name=\"" + name + "\" value=\"" + escape(value) + "\">";
    }

    private <T extends IProcessableElementTag> T flag(T tag, String name, boolean set) {
        return set ? models().setAttribute(tag, name, name) : models().removeAttribute(tag, name);
    }

    private static String attribute(IProcessableElementTag tag, String name) {
        return HtmlUtils.htmlUnescape(requireNonNullElse(tag.getAttributeValue(name), ""));
    }

    private static String escape(String text) {
        return HtmlUtils.htmlEscape(text, UTF_8.name());
    }

    private IModelFactory models() {
        return getContext().getModelFactory();
    }
}
