package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.MemoryAccount;
import io.github.embeddedredis.internal.resp.BufferBudget;
import io.github.embeddedredis.internal.stats.Counter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Decides which clients give way when together they hold too much: by {@code maxmemory-clients}, or for the heap. */
final class ClientEviction implements MemoryAccount.ClientMemory {
    // With less, a bad setting would leave no way to correct it.
    private static final long LEAST_LIMIT = 128 * 1024;

    private final Clients clients;
    private final BufferBudget budget;
    private final Setting maxClientMemory;
    private final Setting maxMemory;

    ClientEviction(Clients clients, BufferBudget budget, Config config) {
        this.clients = clients;
        this.budget = budget;
        this.maxClientMemory = config.setting("maxmemory-clients");
        this.maxMemory = config.setting("maxmemory");
    }

    /** Applies {@code maxmemory-clients}, largest client first. */
    void enforce() {
        long limit = limit();
        if (limit == 0 || used() <= limit) {
            return;
        }
        List<SocketClient> candidates = idle();
        candidates.removeIf(
                socket -> socket.client().isNoEvict() || socket.client().isReplica());
        candidates.sort(Comparator.comparingLong(SocketClient::memory).reversed());
        for (int i = 0; i < candidates.size() && used() > limit; i++) {
            candidates.get(i).drop(Counter.EVICTED_CLIENTS, "clients hold more than maxmemory-clients");
        }
    }

    /** Whether a request of that size would have its client evicted, whoever else went first. */
    boolean isOverLimit(Client client, long requestSize) {
        long limit = requestSize == 0 || client.isNoEvict() ? 0 : limit();
        return limit > 0 && requestSize > limit;
    }

    /** Makes room on the heap for a client's requests to grow. Returns false if it would itself be the largest. */
    boolean makeRoom(SocketClient growing, long bytes) {
        while (bytes > budget.roomForRequests()) {
            long wanted = growing.requestMemory() + bytes;
            SocketClient largest = idle().stream()
                    .filter(other -> other != growing && other.requestMemory() > wanted)
                    .max(Comparator.comparingLong(SocketClient::requestMemory))
                    .orElse(null);
            if (largest == null) {
                return false;
            }
            largest.giveWay();
        }
        return true;
    }

    /** Returns the clients that are not in the middle of a command. */
    private List<SocketClient> idle() {
        List<SocketClient> sockets = new ArrayList<>();
        for (Client client : clients.all()) {
            if (!client.isRunning() && client.transport() instanceof SocketClient socket) {
                sockets.add(socket);
            }
        }
        return sockets;
    }

    @Override
    public void trim() {
        budget.trim();
    }

    @Override
    public long used() {
        return budget.used() + (long) SocketClient.IDLE_BYTES * clients.size();
    }

    private long limit() {
        long limit = maxClientMemory.number();
        String text = maxClientMemory.text();
        if (text.length() > 1 && text.endsWith("%") && maxMemory.number() > 0) {
            double share = Integer.parseInt(text, 0, text.length() - 1, 10) / 100.0;
            return Math.max(LEAST_LIMIT, (long) (share * (double) maxMemory.number()));
        }
        return limit == 0 ? 0 : Math.max(LEAST_LIMIT, limit);
    }
}
