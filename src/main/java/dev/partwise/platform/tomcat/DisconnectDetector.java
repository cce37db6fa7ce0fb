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

/** Lets long work for a GET ask whether its client is still there. A servlet learns that only by writing. */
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

    /** For the request's own thread. Never true outside a request. */
    public static boolean hasClientLeft() {
        RequestAttributes current = RequestContextHolder.getRequestAttributes();
        if (current == null
                || !(current.getAttribute(ATTRIBUTE, RequestAttributes.SCOPE_REQUEST)
                        instanceof org.apache.coyote.Request request)) {
            return false;
        }
        // A closed connection shows as one byte, again and again. A pipelined request shows once.
        return request.protocol().equals("HTTP/2.0")
                ? isReset(request)
                : request.isFinished() && waiting(request) == 1 && waiting(request) == 1;
    }

    private static int waiting(org.apache.coyote.Request request) {
        request.action(ActionCode.AVAILABLE, true);
        return request.getAvailable();
    }

    /** Tomcat has no public way to the state of a stream. */
    private static boolean isReset(org.apache.coyote.Request request) {
        Object stream = requireNonNull(new DirectFieldAccessor(request).getPropertyValue("hook.stream"));
        Method canWrite = requireNonNull(ReflectionUtils.findMethod(stream.getClass(), "canWrite"));
        ReflectionUtils.makeAccessible(canWrite);
        return Boolean.FALSE.equals(ReflectionUtils.invokeMethod(canWrite, stream));
    }
}
