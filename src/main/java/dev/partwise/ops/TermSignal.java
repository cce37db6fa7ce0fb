package dev.partwise.ops;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.slf4j.LoggerFactory;

/** Makes a stop by SIGTERM exit with 0. Java would exit with 143, which supervisors report as a failure. */
public final class TermSignal {
    private TermSignal() {}

    /** Uses reflection, since the compiler warns about the JDK's only signal API. Shutdown hooks run as usual. */
    public static void exitCleanly() {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            MethodHandle exit = MethodHandles.lookup()
                    .findStatic(System.class, "exit", MethodType.methodType(void.class, int.class));
            signal.getMethod("handle", signal, handler)
                    .invoke(
                            null,
                            signal.getConstructor(String.class).newInstance("TERM"),
                            MethodHandleProxies.asInterfaceInstance(
                                    handler,
                                    MethodHandles.dropArguments(MethodHandles.insertArguments(exit, 0, 0), 0, signal)));
        } catch (ReflectiveOperationException e) {
            LoggerFactory.getLogger(TermSignal.class).warn("A stop by SIGTERM will exit with 143: {}", e.toString());
        }
    }
}
