package dev.partwise.platform.http.query;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a route as a list, and names the query parameters that it reads besides its {@code @RequestParam} arguments. A
 * route with a {@code cursor} argument counts as a list even without this annotation.
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface ListParameters {
    /** A name such as {@code field.NAME} matches all names that begin with {@code field.}. */
    String[] value();
}
