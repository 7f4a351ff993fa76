package io.github.embeddedredis.internal.stats;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Words;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The clients in {@code MONITOR}, and the lines that they get. */
public final class Monitors {
    private final Set<Client> monitors = new LinkedHashSet<>();

    public void add(Client client) {
        client.setMonitor(true);
        monitors.add(client);
    }

    public void remove(Client client) {
        client.setMonitor(false);
        monitors.remove(client);
    }

    boolean isEmpty() {
        return monitors.isEmpty();
    }

    void feed(Client sender, List<Slice> arguments, long micros) {
        StringBuilder line = new StringBuilder(String.format(
                Locale.ROOT,
                "%d.%06d [%d %s]",
                micros / 1_000_000,
                micros % 1_000_000,
                sender.database().index(),
                origin(sender)));
        arguments.forEach(argument -> line.append(' ').append(Words.quote(argument)));
        String text = line.toString();
        for (Client monitor : monitors) {
            monitor.beginMessage().status(text);
        }
    }

    private static String origin(Client sender) {
        if (sender.isInProcess()) {
            return sender.isScript() ? "lua" : "java";
        }
        String address = sender.transport().remoteAddress();
        return sender.transport().isUnixSocket() ? "unix:" + address.replaceFirst(":0$", "") : address;
    }
}
