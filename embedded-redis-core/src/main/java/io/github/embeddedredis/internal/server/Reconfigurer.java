package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.net.DescriptorLimit;
import io.github.embeddedredis.internal.net.ListenError;
import io.github.embeddedredis.internal.util.Log;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Makes the parameters take effect that need more than to be read, at the start and after {@code CONFIG SET}. */
final class Reconfigurer {
    private static final int RESERVED_DESCRIPTORS = 32;
    private static final int SPARE_EVENTS = 128;

    private final Config config;
    private final Log log;
    private final EventLoop loop;
    private final Acceptor acceptor;
    private final Cron cron;

    Reconfigurer(Config config, Log log, EventLoop loop, Acceptor acceptor, Cron cron) {
        this.config = config;
        this.log = log;
        this.loop = loop;
        this.acceptor = acceptor;
        this.cron = cron;
    }

    void start() {
        applyLogLevel();
        long allowed = allowedClients();
        if (maxclients() > allowed) {
            log.warning("maxclients was lowered from " + maxclients() + " to " + allowed
                    + ", since the process may open only " + (allowed + RESERVED_DESCRIPTORS)
                    + " descriptors. Raise 'ulimit -n' to allow more clients.");
            config.set("maxclients", Long.toString(allowed));
        }
        resizeLoop();
        warnIneffective(config.ineffective());
        acceptor.open();
        cron.schedule(loop);
    }

    void changed(Set<String> names) {
        if (names.contains("maxclients")) {
            long allowed = allowedClients();
            if (maxclients() > allowed) {
                throw new ConfigError(
                        "maxclients",
                        "The operating system is not able to handle the specified number of clients, try with "
                                + allowed);
            }
            resizeLoop();
        }
        if (names.contains("port") || names.contains("bind")) {
            rebind(names.contains("port"));
        }
        if (names.contains("hz")) {
            cron.schedule(loop);
        }
        applyLogLevel();
        warnIneffective(config.ineffective().stream().filter(names::contains).toList());
    }

    private void rebind(boolean newPort) {
        try {
            acceptor.bindTcp();
        } catch (ListenError error) {
            log.warning(String.valueOf(error.getMessage()));
            throw newPort
                    ? new ConfigError("port", "Unable to listen on this port. Check server logs.")
                    : new ConfigError("bind", "Failed to bind to specified addresses.");
        }
    }

    /** Clients past a lowered limit stay connected, and the loop then keeps its size. */
    private void resizeLoop() {
        loop.resize((int) Math.min(maxclients() + SPARE_EVENTS, Integer.MAX_VALUE));
    }

    private void applyLogLevel() {
        log.setThreshold(Log.Level.valueOf(config.setting("loglevel").text().toUpperCase(Locale.ROOT)));
    }

    private void warnIneffective(List<String> names) {
        if (!names.isEmpty()) {
            log.warning("Stored without effect, since this server does not include the feature: "
                    + String.join(", ", names));
        }
    }

    private long maxclients() {
        return config.setting("maxclients").number();
    }

    private static long allowedClients() {
        return Math.max(1, DescriptorLimit.current() - RESERVED_DESCRIPTORS);
    }
}
