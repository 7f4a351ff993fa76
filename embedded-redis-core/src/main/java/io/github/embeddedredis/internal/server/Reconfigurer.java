package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.net.DescriptorLimit;
import io.github.embeddedredis.internal.net.ListenError;
import io.github.embeddedredis.internal.net.Tls;
import io.github.embeddedredis.internal.util.Log;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes the parameters take effect that need more than to be read, at the start and after {@code CONFIG SET}. */
final class Reconfigurer {
    private static final int RESERVED_DESCRIPTORS = 32;
    private static final int SPARE_EVENTS = 128;

    private final Config config;
    private final Log log;
    private final EventLoop loop;
    private final Acceptor acceptor;
    private final Cron cron;
    // True after a change has failed. The next call takes it back, and must not depend on what the files hold by then.
    private boolean undoing;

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
        acceptor.use(acceptor.loadTls());
        acceptor.open();
        cron.schedule(loop);
    }

    void changed(Set<String> names) {
        boolean undo = undoing;
        undoing = false;
        try {
            Tls tls = undo ? acceptor.tls() : tlsAfter(names);
            apply(names);
            acceptor.use(tls);
        } catch (ConfigError error) {
            undoing = !undo;
            throw error;
        }
    }

    private @Nullable Tls tlsAfter(Set<String> names) {
        for (String name : names) {
            // As in Redis, these two need no new look at the files.
            boolean readAtUse = name.equals("tls-auth-clients")
                    || (name.equals("tls-port")
                            && acceptor.tls() != null
                            && config.setting(name).number() != 0);
            if (name.startsWith("tls-") && !readAtUse) {
                try {
                    return acceptor.loadTls();
                } catch (ConfigError error) {
                    // The reason would tell a client what files this machine has.
                    log.warning(error.explanation());
                    throw new ConfigError(name, "Unable to update TLS configuration. Check server logs.");
                }
            }
        }
        return acceptor.tls();
    }

    private void apply(Set<String> names) {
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
        if (names.contains("port") || names.contains("tls-port") || names.contains("bind")) {
            rebind(names);
        }
        if (names.contains("hz")) {
            cron.schedule(loop);
        }
        applyLogLevel();
        warnIneffective(config.ineffective().stream().filter(names::contains).toList());
    }

    private void rebind(Set<String> names) {
        boolean plain = names.contains("port");
        boolean secure = names.contains("tls-port");
        try {
            acceptor.bindTcp(plain || names.contains("bind"), secure || names.contains("bind"));
        } catch (ListenError error) {
            log.warning(String.valueOf(error.getMessage()));
            boolean ofTls = secure
                    && (!plain || error.port() == config.setting("tls-port").number());
            throw plain || secure
                    ? new ConfigError(ofTls ? "tls-port" : "port", "Unable to listen on this port. Check server logs.")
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
