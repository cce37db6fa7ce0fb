package dev.partwise.platform.http.query;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a route as a list, and names the query parameters that it reads beside its {@code @RequestParam} arguments. A
 * route that has a {@code cursor} argument is a list without this.
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface ListParameters {
    /** One such as {@code field.NAME} stands for all that begin with {@code field.}. */
    String[] value();
}
