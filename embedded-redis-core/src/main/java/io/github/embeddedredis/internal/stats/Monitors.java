package io.github.embeddedredis.internal.stats;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The clients in {@code MONITOR}, and the lines that they get. */
public final class Monitors {
    // With the lines that wait until a monitor's own command has ended, so as not to land inside its reply.
    private final Map<Client, List<String>> monitors = new LinkedHashMap<>();

    public void add(Client client) {
        client.setMonitor(true);
        monitors.put(client, new ArrayList<>());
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
        // A copy, since a monitor that has fallen too far behind is closed.
        for (Client monitor : List.copyOf(monitors.keySet())) {
            monitors.getOrDefault(monitor, new ArrayList<>()).add(text);
            if (!monitor.isRunning()) {
                catchUp(monitor);
            }
        }
    }

    /** Sends a monitor the lines that have waited. */
    public void catchUp(Client monitor) {
        List<String> lines = monitors.get(monitor);
        if (lines != null && !monitor.isClosing()) {
            lines.forEach(monitor.pushes()::status);
            lines.clear();
            monitor.transport().wake();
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
