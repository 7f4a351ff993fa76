package io.github.embeddedredis.internal.net;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;

/**
 * The listeners for {@code bind}, all on one port.
 *
 * @param listeners one for each address that the machine has
 * @param host an address on which a client on this machine reaches them
 * @param port their port
 */
public record TcpBinding(List<Listener> listeners, String host, int port) {
    private static final int FREE_PORT_ATTEMPTS = 20;

    /** Binds the addresses. One with a leading dash is skipped if the machine lacks it. Port zero picks a free one. */
    public static TcpBinding open(List<String> words, int port, int backlog) {
        for (int attempt = 1; ; attempt++) {
            List<Listener> listeners = new ArrayList<>();
            try {
                return bindAll(words, port, backlog, listeners);
            } catch (ListenError error) {
                for (Listener listener : listeners) {
                    listener.close();
                }
                // A port that was free on the first address can be taken on the second.
                if (port != 0 || !error.isPortInUse() || attempt == FREE_PORT_ATTEMPTS) {
                    throw error;
                }
            }
        }
    }

    private static TcpBinding bindAll(List<String> words, int wantedPort, int backlog, List<Listener> listeners) {
        int port = wantedPort;
        List<InetAddress> bound = new ArrayList<>();
        for (String word : widestFirst(words)) {
            boolean optional = word.startsWith("-");
            String name = optional ? word.substring(1) : word;
            InetAddress address = null;
            try {
                address = Addresses.resolve(name);
                if (!isCovered(address, bound)) {
                    Listener listener = Listener.tcp(address, port, backlog);
                    listeners.add(listener);
                    bound.add(address);
                    port = ((InetSocketAddress) listener.address()).getPort();
                }
            } catch (IOException | UnsupportedOperationException failure) {
                boolean portFault = address != null && isAvailable(address);
                if (portFault || !optional) {
                    boolean inUse =
                            portFault && !String.valueOf(failure.getMessage()).contains("denied");
                    throw new ListenError(
                            name,
                            port,
                            inUse,
                            "Failed listening on port " + port + " of " + name + ": " + failure.getMessage(),
                            failure);
                }
            }
        }
        if (bound.isEmpty()) {
            String all = String.join(" ", words);
            throw new ListenError(
                    all, port, false, "This machine has none of the addresses to bind: '" + all + "'", null);
        }
        return new TcpBinding(
                listeners, bound.get(0).isAnyLocalAddress() ? "127.0.0.1" : Addresses.text(bound.get(0)), port);
    }

    /** Java's IPv6 wildcard also takes IPv4 connections, so it would clash with a listener that was opened before it. */
    private static List<String> widestFirst(List<String> words) {
        List<String> ordered = new ArrayList<>();
        for (String word : words) {
            ordered.add(List.of("::*", "-::*", "::", "-::").contains(word) ? 0 : ordered.size(), word);
        }
        return ordered;
    }

    private static boolean isCovered(InetAddress address, List<InetAddress> bound) {
        for (InetAddress other : bound) {
            if (other.equals(address)
                    || (other.isAnyLocalAddress()
                            && (other instanceof Inet6Address || !(address instanceof Inet6Address)))) {
                return true;
            }
        }
        return false;
    }

    /** Tells a missing address from a taken port, which the JDK reports with the same exception. */
    private static boolean isAvailable(InetAddress address) {
        try {
            Listener.tcp(address, 0, 1).close();
            return true;
        } catch (IOException | UnsupportedOperationException missing) {
            return false;
        }
    }
}
