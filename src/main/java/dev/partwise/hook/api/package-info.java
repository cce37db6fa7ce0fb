/**
 * The public hook API. It needs nothing but the JDK, and stays compatible from release to release.
 *
 * <p>A {@link dev.partwise.hook.api.RequestHook} runs before routing and access control. A {@link
 * dev.partwise.hook.api.ResponseHook} runs just before the status and headers are sent. Provide either as a Spring
 * bean, or from a jar in {@code partwise.hooks.plugin-dir} through {@link java.util.ServiceLoader}.
 */
@NullMarked
package dev.partwise.hook.api;

import org.jspecify.annotations.NullMarked;
