package dev.partwise.platform.tomcat;

import static java.util.Objects.requireNonNull;

import jakarta.servlet.ServletException;
import java.io.IOException;
import java.lang.reflect.Method;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.apache.coyote.ActionCode;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;

/** Lets a slow GET handler check whether its client has disconnected. A servlet only learns that by writing. */
public final class DisconnectDetector extends ValveBase {
    private static final String ATTRIBUTE = DisconnectDetector.class.getName();

    DisconnectDetector() {}

    @Override
    public void invoke(Request request, Response response) throws IOException, ServletException {
        if (request.getMethod().equals("GET") || request.getMethod().equals("HEAD")) {
            request.setAttribute(ATTRIBUTE, request.getCoyoteRequest());
        }
        getNext().invoke(request, response);
    }

    /** Call this on the request's thread. It returns false outside a request. */
    public static boolean hasClientLeft() {
        RequestAttributes current = RequestContextHolder.getRequestAttributes();
        if (current == null
                || !(current.getAttribute(ATTRIBUTE, RequestAttributes.SCOPE_REQUEST)
                        instanceof org.apache.coyote.Request request)) {
            return false;
        }
        // A closed connection reports one available byte every time. A pipelined request does so only once.
        return request.protocol().equals("HTTP/2.0")
                ? isReset(request)
                : request.isFinished() && waiting(request) == 1 && waiting(request) == 1;
    }

    private static int waiting(org.apache.coyote.Request request) {
        request.action(ActionCode.AVAILABLE, true);
        return request.getAvailable();
    }

    /** Tomcat has no public API for the state of an HTTP/2 stream. */
    private static boolean isReset(org.apache.coyote.Request request) {
        Object stream = requireNonNull(new DirectFieldAccessor(request).getPropertyValue("hook.stream"));
        Method canWrite = requireNonNull(ReflectionUtils.findMethod(stream.getClass(), "canWrite"));
        ReflectionUtils.makeAccessible(canWrite);
        return Boolean.FALSE.equals(ReflectionUtils.invokeMethod(canWrite, stream));
    }
}
