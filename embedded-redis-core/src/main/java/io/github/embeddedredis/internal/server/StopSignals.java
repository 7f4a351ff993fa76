package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Text;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * SIGTERM and SIGINT for a server that has its process to itself. A shutdown hook would not do: it cannot tell the two
 * apart, and the exit that runs it cannot be called off.
 */
public final class StopSignals {
    private final Instance instance;
    private final Log log;
    private final Runnable exitAtOnce;
    private final AtomicBoolean stopping = new AtomicBoolean();

    public StopSignals(Instance instance, Log log, Runnable exitAtOnce) {
        this.instance = instance;
        this.log = log;
        this.exitAtOnce = exitAtOnce;
    }

    /** Takes a signal such as {@code TERM} from the JVM, where that is possible, and shuts down with the setting's options. */
    public void handle(String name, Setting options) {
        Runnable action = () -> received(name, options);
        try {
            // By reflection, since a runtime image may lack the module jdk.unsupported.
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            MethodHandle run = MethodHandles.publicLookup()
                    .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                    .bindTo(action);
            signal.getMethod("handle", signal, handler)
                    .invoke(
                            null,
                            signal.getConstructor(String.class).newInstance(name),
                            MethodHandleProxies.asInterfaceInstance(
                                    handler, MethodHandles.dropArguments(run, 0, signal)));
        } catch (ReflectiveOperationException unavailable) {
            log.verbose("SIG" + name + " is left to the JVM: " + unavailable);
        }
    }

    /** The JVM gives each signal a thread of its own. */
    private void received(String name, Setting options) {
        if (stopping.compareAndSet(false, true)) {
            log.warning("Received SIG" + name + " scheduling shutdown...");
            if (instance.tryShutDown(Text.words(options.text()))) {
                instance.stop();
            } else {
                stopping.set(false);
                log.warning("The shutdown for SIG" + name + " was called off, and the server goes on.");
            }
        } else if (name.equals("INT")) {
            log.warning("You insist... exiting now.");
            exitAtOnce.run();
        }
    }
}
