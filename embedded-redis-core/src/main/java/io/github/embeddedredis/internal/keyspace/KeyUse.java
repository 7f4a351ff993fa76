package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.struct.Entropy;

/**
 * How keys were used, by the server's clock. A key has 24 bits for that. They hold the second of its last use or, under
 * an LFU policy, the minute of it and a logarithmic counter. As in Redis, they wrap, and a change of policy does not
 * convert them.
 */
public final class KeyUse {
    private static final int SECONDS = (1 << 24) - 1;
    private static final int MINUTES = (1 << 16) - 1;
    private static final int MOST_FREQUENT = 255;
    // A new key starts above zero, or it would be the first to go.
    private static final int NEW_KEY = 5;

    private final Keyspace keyspace;
    private final Entropy entropy;
    private final Setting policyName;
    private final Setting logFactor;
    private final Setting decayMinutes;
    private String parsedName = "";
    private EvictionPolicy policy = EvictionPolicy.NOEVICTION;

    KeyUse(Keyspace keyspace, Config config, Entropy entropy) {
        this.keyspace = keyspace;
        this.entropy = entropy;
        this.policyName = config.setting("maxmemory-policy");
        this.logFactor = config.setting("lfu-log-factor");
        this.decayMinutes = config.setting("lfu-decay-time");
    }

    public EvictionPolicy policy() {
        String name = policyName.text();
        if (!name.equals(parsedName)) {
            policy = EvictionPolicy.named(name);
            parsedName = name;
        }
        return policy;
    }

    void begin(Entry entry) {
        entry.setUse(policy().isLfu() ? counted(NEW_KEY) : second());
    }

    public void touch(Entry entry) {
        entry.setUse(policy().isLfu() ? counted(raised(frequency(entry))) : second());
    }

    /** Takes over whichever the policy needs of a stored idle time and frequency. A negative one is unknown. */
    public void restore(Entry entry, long idleSeconds, int frequency) {
        if (policy().isLfu() && frequency >= 0) {
            entry.setUse(counted(frequency));
        } else if (!policy().isLfu() && idleSeconds >= 0) {
            entry.setUse((int) ((second() - idleSeconds) & SECONDS));
        }
    }

    public long idleSeconds(Entry entry) {
        return ((long) second() - entry.use()) & SECONDS;
    }

    /** Returns the counter, less one for each {@code lfu-decay-time} since the last use. */
    public int frequency(Entry entry) {
        int idleMinutes = (minute() - (entry.use() >>> 8)) & MINUTES;
        long decay = decayMinutes.number() == 0 ? 0 : idleMinutes / decayMinutes.number();
        return (int) Math.max(0, (entry.use() & MOST_FREQUENT) - decay);
    }

    /** Is higher for a key that should go sooner. Only a use of the key lowers it. */
    long coldness(Entry entry) {
        return policy().isLfu() ? MOST_FREQUENT - frequency(entry) : idleSeconds(entry);
    }

    private int raised(int counter) {
        long odds = Math.max(0, counter - NEW_KEY) * logFactor.number() + 1;
        boolean rises = counter < MOST_FREQUENT && entropy.nextInt((int) Math.min(odds, Integer.MAX_VALUE)) == 0;
        return rises ? counter + 1 : counter;
    }

    private int counted(int counter) {
        return (minute() << 8) | counter;
    }

    private int second() {
        return (int) (keyspace.now() / 1000) & SECONDS;
    }

    private int minute() {
        return (int) (keyspace.now() / 60_000) & MINUTES;
    }
}
