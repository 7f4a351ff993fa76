package io.github.embeddedredis.internal.pubsub;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Delivers messages to subscribers. Subscriptions span the databases. */
public final class PubSub {
    private final Subscriptions channels = new Subscriptions();
    private final Subscriptions patterns = new Subscriptions();
    private final Subscriptions shardChannels = new Subscriptions();

    public Subscriptions channels() {
        return channels;
    }

    public Subscriptions patterns() {
        return patterns;
    }

    public Subscriptions shardChannels() {
        return shardChannels;
    }

    /** Returns how many deliveries were made. */
    public int publish(Slice channel, Slice message) {
        int receivers = deliver(channels.subscribers(channel), Slice.of("message"), channel, message);
        for (Slice pattern : patterns.names()) {
            if (Glob.matches(pattern, channel)) {
                receivers += deliver(patterns.subscribers(pattern), Slice.of("pmessage"), pattern, channel, message);
            }
        }
        return receivers;
    }

    /** Sends each subscriber a text of its own. */
    public void publish(Slice channel, Function<Client, Slice> message) {
        channels.subscribers(channel)
                .forEach(client -> client.push(List.of(Slice.of("message"), channel, message.apply(client))));
        for (Slice pattern : patterns.names()) {
            if (Glob.matches(pattern, channel)) {
                patterns.subscribers(pattern)
                        .forEach(client ->
                                client.push(List.of(Slice.of("pmessage"), pattern, channel, message.apply(client))));
            }
        }
    }

    public int publishToShard(Slice channel, Slice message) {
        return deliver(shardChannels.subscribers(channel), Slice.of("smessage"), channel, message);
    }

    boolean hasListeners() {
        return !channels.names().isEmpty() || !patterns.names().isEmpty();
    }

    public void unsubscribeAll(Client client) {
        if (client.isSubscriber()) {
            for (Subscriptions kind : List.of(channels, patterns, shardChannels)) {
                kind.of(client).forEach(name -> kind.remove(client, name));
            }
        }
    }

    private static int deliver(Set<Client> subscribers, Slice... parts) {
        for (Client subscriber : subscribers) {
            subscriber.push(List.of(parts));
        }
        return subscribers.size();
    }
}
