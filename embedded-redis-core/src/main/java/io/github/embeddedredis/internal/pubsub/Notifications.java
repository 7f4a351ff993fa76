package io.github.embeddedredis.internal.pubsub;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.util.Slice;

/** Publishes the keyspace events that {@code notify-keyspace-events} asks for. */
public final class Notifications {
    private final PubSub pubsub;
    private final Setting wanted;

    public Notifications(PubSub pubsub, Config config) {
        this.pubsub = pubsub;
        this.wanted = config.setting("notify-keyspace-events");
    }

    /** The class is the event's letter in the parameter. */
    public void publish(char eventClass, String event, Database database, Slice key) {
        String letters = wanted.text();
        if (letters.isEmpty() || !pubsub.hasListeners()) {
            return;
        }
        // A stands for every class but key misses and new keys.
        if (letters.indexOf(eventClass) < 0 && (letters.indexOf('A') < 0 || eventClass == 'm' || eventClass == 'n')) {
            return;
        }
        if (letters.indexOf('K') >= 0) {
            pubsub.publish(Slice.of("__keyspace@" + database.index() + "__:" + key), Slice.of(event));
        }
        if (letters.indexOf('E') >= 0) {
            pubsub.publish(Slice.of("__keyevent@" + database.index() + "__:" + event), key);
        }
    }
}
