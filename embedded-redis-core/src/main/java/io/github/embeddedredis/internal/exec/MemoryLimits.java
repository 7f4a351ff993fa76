package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.LatencyEvents;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.Set;

/**
 * Holds a server to {@code maxmemory} and to its {@link HeapShare}. Before each request, keys are evicted as the policy
 * allows. If that is not enough, the server is out of memory until the next request, and refuses what could take more.
 */
public final class MemoryLimits implements Keyspace.Budget {
    // Redis runs these at any time, but they can add to the data without end.
    private static final Set<String> GROWING =
            Set.of("xreadgroup", "xclaim", "xautoclaim", "smove", "rename", "renamenx", "sort_ro");
    // About what storing an argument takes besides its bytes.
    private static final int ELEMENT_BYTES = 48;
    // Short of this excess, evicting is cheaper than making every client allocate its buffer again.
    private static final int WORTH_TRIMMING = 32 * 1024;

    private final Keyspace keyspace;
    private final MemoryAccount account;
    private final HeapShare heap;
    private final Eviction eviction;
    private final Stats stats;
    private final MonotonicClock clock;
    private final Setting maxmemory;
    private final Setting replicaIgnores;
    private boolean outOfMemory;
    private boolean pending;
    private boolean exceeded;
    private long exceededAt;

    public MemoryLimits(
            Keyspace keyspace,
            MemoryAccount account,
            long heapBytes,
            Config config,
            Stats stats,
            LatencyEvents latency,
            MonotonicClock clock) {
        this.keyspace = keyspace;
        this.account = account;
        this.heap = new HeapShare(account, heapBytes, config);
        this.eviction = new Eviction(keyspace, config, latency, clock);
        this.stats = stats;
        this.clock = clock;
        this.maxmemory = config.setting("maxmemory");
        this.replicaIgnores = config.setting("replica-ignore-maxmemory");
    }

    public static CommandError refusal() {
        return new CommandError("OOM command not allowed when used memory > 'maxmemory'.");
    }

    public MemoryAccount account() {
        return account;
    }

    public HeapShare heap() {
        return heap;
    }

    public long maxmemory() {
        return maxmemory.number();
    }

    /** Whether the server was out of memory when the running request arrived, by a limit that still holds. */
    public boolean isOutOfMemory() {
        return outOfMemory && (maxmemory() != 0 || heap.excess() > 0);
    }

    /** Returns for how long the server has been over a limit, or zero if it is not. */
    public long exceededNanos() {
        return exceeded ? clock.nanos() - exceededAt : 0;
    }

    @Override
    public boolean affords(long bytes) {
        return maxmemory() == 0 || account.counted() + bytes <= maxmemory();
    }

    /** Asks for eviction that does not wait for a request, since a limit or the policy may have changed. */
    public void reconsider() {
        pending = true;
    }

    /** Goes on with eviction between requests, and tells whether still more is left to do. */
    public boolean evictPending() {
        account.settle();
        if (!pending || isHeld()) {
            return false;
        }
        makeRoom();
        return pending;
    }

    /** Evicts, and throws if the request must be refused all the same. */
    void admit(Client client, CommandSpec command, Request request) {
        makeRoom();
        if (outOfMemory && client.anyStep(command, request, this::needsMemory)) {
            throw refusal();
        }
    }

    /** Is asked before every command, also one that is a step of another, and throws if the heap cannot take it. */
    void admitStep(CommandSpec command, Request request) {
        if (heap.isSpent() && (command.isDeniedOom() || GROWING.contains(command.name()))) {
            throw refusal();
        }
        if (command.isDeniedOom()) {
            long bytes = 0;
            for (int i = 1; i < request.count(); i++) {
                bytes += (long) ELEMENT_BYTES + request.get(i).length();
            }
            heap.reserve(bytes);
        }
    }

    /** Throws once the data take their share of the heap, for what {@code maxmemory} does not hold back. */
    public void refuseIfHeapIsFull() {
        if (heap.excess() > 0) {
            throw refusal();
        }
    }

    /** Whether a load must give up. It may go as far as a transaction, so that whatever was saved can be loaded. */
    public boolean isHeapSpent() {
        account.settle();
        return heap.isSpent();
    }

    /** A replica leaves eviction to its master, unless it is told otherwise. */
    private boolean isHeld() {
        return keyspace.isPaused() || (keyspace.isFollowing() && replicaIgnores.isYes());
    }

    Keyspace keyspace() {
        return keyspace;
    }

    private void makeRoom() {
        account.settle();
        long overHeap = heap.excess();
        if (maxmemory() == 0 || isHeld()) {
            outOfMemory = overHeap > 0;
            pending &= maxmemory() != 0;
        } else {
            // The messages about one round of evictions leave buffers behind, which must not cause another.
            if (account.counted() - maxmemory() > WORTH_TRIMMING) {
                account.trimClients();
            }
            outOfMemory =
                    !eviction.free(Math.max(account.used() - account.notCounted() - maxmemory(), overHeap), overHeap);
            pending = eviction.isUnfinished();
        }
        if (exceeded != (outOfMemory || pending)) {
            stats.add(Counter.EVICTION_EXCEEDED_NANOS, exceededNanos());
            exceeded = !exceeded;
            exceededAt = clock.nanos();
        }
    }

    private boolean needsMemory(CommandSpec command, Request request) {
        return command.isDeniedOom() || account.scripts().needsMemory(command, request);
    }
}
