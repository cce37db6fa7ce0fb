package dev.partwise.ui.form;

import dev.partwise.upload.body.Body;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What was typed into the form that this request has posted.
 *
 * @param key that form's key, whose start says which of the page's forms it was
 */
record TypedInputs(String key, Map<String, String> values) {
    static final String ATTRIBUTE = "partwise.typed-inputs";

    /** The request attribute that has what the page says if they come from a draft instead. */
    static final String NOTICE = "partwise.restored-inputs";

    static TypedInputs of(String key, Body body) {
        Map<String, String> values = new LinkedHashMap<>();
        body.fields().keySet().forEach(name -> values.put(name, body.field(name)));
        body.options().forEach(option -> values.putIfAbsent(option.name(), option.value()));
        return new TypedInputs(key, values);
    }
}
