package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import java.util.List;

/** What one Sentinel knows and can do. It is asked on that Sentinel's loop. */
public interface SentinelView {
    /** A server that it watches, at the address that the asking client can use. */
    record Watched(String host, int port, String runId, boolean up, long millisSinceChange) {
        public String address() {
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
        }
    }

    /** A replica, whose link has been down for so many seconds, or never up if that is negative. */
    record Follower(Watched server, boolean isMaster, boolean linkUp, long downSeconds, long priority, long offset) {}

    String myId();

    String masterName();

    int quorum();

    long epoch();

    Watched master(Client asker);

    List<Follower> replicas(Client asker);

    List<Watched> otherSentinels(Client asker);

    /** Begins a failover, or throws Redis's reason why not. */
    void failOver();
}
