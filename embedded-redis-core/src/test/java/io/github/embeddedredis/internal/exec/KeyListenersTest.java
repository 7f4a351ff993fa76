package io.github.embeddedredis.internal.exec;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.ServerTime;
import io.github.embeddedredis.internal.util.Slice;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class KeyListenersTest {
    @Test
    void untoldChangesStayWithinTheirBytes() {
        Keyspace keyspace =
                new Keyspace(new Config(), new ServerTime(Clock.systemUTC()), new Entropy(new SplittableRandom(1)));
        KeyListeners listeners = new KeyListeners(2500, Log.system());
        List<KeyListeners.Change> heard = new ArrayList<>();
        listeners.add(heard::add);
        for (int round = 1; round <= 2; round++) {
            for (int i = 0; i < 5; i++) {
                listeners.note(keyspace.database(0), Slice.of("k".repeat(1000)), KeyEvent.DEL);
            }
            listeners.deliver();
            assertThat(heard).hasSize(2 * round);
        }
    }
}
