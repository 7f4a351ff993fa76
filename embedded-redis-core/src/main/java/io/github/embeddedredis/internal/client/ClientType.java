package io.github.embeddedredis.internal.client;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;

/** The classes of client that filters and limits name. */
public enum ClientType {
    NORMAL,
    PUBSUB,
    REPLICA,
    MASTER;

    public static ClientType named(Slice name) {
        return switch (name.keyword()) {
            case "normal" -> NORMAL;
            case "pubsub" -> PUBSUB;
            case "replica", "slave" -> REPLICA;
            case "master" -> MASTER;
            default -> throw CommandError.err("Unknown client type '" + Text.quoted(name) + "'");
        };
    }
}
