package io.github.embeddedredis.internal.blocking;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.DatabaseKey;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.struct.DeadlineHeap;
import io.github.embeddedredis.internal.util.Maps;
import io.github.embeddedredis.internal.util.Slice;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Who waits for which key, in the order in which they came. A change only marks its key as ready. The waiters are tried
 * when the whole command or transaction has ended, so that they see none of its steps.
 */
public final class BlockedClients {
    private final Map<Client, Wait> byClient = new HashMap<>();
    private Map<DatabaseKey, Set<Wait>> byKey = new LinkedHashMap<>();
    private final Set<DatabaseKey> ready = new LinkedHashSet<>();
    private final Map<Client, Condition> conditions = new LinkedHashMap<>();
    private final DeadlineHeap<Wait> deadlines = new DeadlineHeap<>();
    private @Nullable Reminders reminders;

    /** Parks a client. One that is already parked keeps its place and its deadline. */
    public void park(Client client, CommandSpec command, Request request, Need need) {
        if (client.isBlocked()) {
            return;
        }
        Wait wait = new Wait(client, command, request, need);
        client.setBlocked(true);
        client.hold(wait.bytes());
        byClient.put(client, wait);
        if (need.condition() != null) {
            conditions.put(client, need.condition());
        }
        for (DatabaseKey key : wait.keys()) {
            byKey.computeIfAbsent(key, unused -> new LinkedHashSet<>()).add(wait);
        }
        if (need.deadline() != Need.FOREVER) {
            deadlines.set(wait, need.deadline());
        }
    }

    /** Has a parked client tried again at a time, and whenever {@link #timesChanged} is said of one of its keys. */
    public void remind(Client client, long time) {
        if (reminders == null) {
            reminders = new Reminders();
        }
        reminders.set(Objects.requireNonNull(byClient.get(client)), time);
    }

    /** Says that what a reminder was computed from may have changed under a key. */
    public void timesChanged(Database database, Slice name) {
        if (reminders != null && !reminders.isEmpty()) {
            keyChanged(database, name);
        }
    }

    /** Whether {@link #nextDeadline} is a reminder's. */
    public boolean isReminderNext() {
        return reminders != null && reminders.earliest() <= deadlines.earliest();
    }

    /** Marks the keys of the earliest reminder's wait as ready. */
    public void takeReminder() {
        ready.addAll(Objects.requireNonNull(reminders).takeEarliest().keys());
    }

    public void postponeReminder(long time) {
        remind(Objects.requireNonNull(reminders).takeEarliest().client(), time);
    }

    /** Ends a client's wait, and returns it if there was one. */
    public @Nullable Wait release(Client client) {
        Wait wait = byClient.remove(client);
        if (wait != null) {
            client.setBlocked(false);
            client.hold(-wait.bytes());
            deadlines.remove(wait);
            conditions.remove(client);
            if (reminders != null) {
                reminders.remove(wait);
            }
            for (DatabaseKey key : wait.keys()) {
                byKey.computeIfPresent(key, (unused, waits) -> waits.remove(wait) && waits.isEmpty() ? null : waits);
            }
            byKey = Maps.renewedIfEmpty(byKey);
        }
        return wait;
    }

    public void keyChanged(Database database, Slice name) {
        if (!byKey.isEmpty() && byKey.containsKey(new DatabaseKey(database, name))) {
            ready.add(new DatabaseKey(database, name.copy()));
        }
    }

    public void databaseChanged(Database database) {
        for (DatabaseKey key : byKey.keySet()) {
            if (key.database() == database) {
                ready.add(key);
            }
        }
    }

    /** Returns a copy, so that the caller may release them. */
    public List<Client> clients() {
        return List.copyOf(byClient.keySet());
    }

    /** Returns a copy of the waits for keys. */
    public List<Wait> waits() {
        return byClient.values().stream().filter(wait -> !wait.keys().isEmpty()).toList();
    }

    public boolean hasConditions() {
        return !conditions.isEmpty();
    }

    /** Returns a copy, so that the caller may release the clients. */
    public Map<Client, Condition> metConditions() {
        Map<Client, Condition> met = new LinkedHashMap<>(conditions);
        met.values().removeIf(condition -> !condition.isMet());
        return met;
    }

    public boolean hasReadyKeys() {
        return !ready.isEmpty();
    }

    /** Offers each ready key to its waiters, also the keys that serving them makes ready. */
    public void serve(Consumer<Wait> retry) {
        while (!ready.isEmpty()) {
            DatabaseKey key = ready.iterator().next();
            ready.remove(key);
            Entry entry = alive(key);
            for (Wait wait : List.copyOf(byKey.getOrDefault(key, Set.of()))) {
                if (wait.isWorthRetrying(entry) && byClient.get(wait.client()) == wait) {
                    retry.accept(wait);
                    entry = alive(key);
                }
            }
        }
    }

    /** Looking is no use of the key, so one whose time is over stays until it is touched. */
    private static @Nullable Entry alive(DatabaseKey key) {
        Entry entry = key.database().findEvenIfDue(key.name());
        return entry == null || key.database().isDue(entry) ? null : entry;
    }

    /** Keeps the time that each wait has left when the clock is put back. */
    public void clockWentBack(long millis) {
        deadlines.shift(-millis);
    }

    /** Returns the earliest deadline or reminder, or {@link Need#FOREVER}. */
    public long nextDeadline() {
        return reminders == null ? deadlines.earliest() : Math.min(deadlines.earliest(), reminders.earliest());
    }

    /** Returns the client with the earliest deadline, of which there must be one. */
    public Client mostOverdue() {
        return deadlines.at(0).client();
    }

    public int size() {
        return byClient.size();
    }

    public int sizeWithDeadline() {
        return deadlines.size();
    }

    public int keyCount() {
        return byKey.size();
    }

    /** Counts the keys whose deletion would end a wait. */
    public long keyCountOnLoss() {
        return byKey.values().stream()
                .filter(waits -> waits.stream().anyMatch(Wait::alsoOnLoss))
                .count();
    }
}
