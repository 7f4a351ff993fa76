package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.blocking.BlockedClients;
import io.github.embeddedredis.internal.blocking.Need;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.cluster.Router;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.propagation.Propagation;
import io.github.embeddedredis.internal.propagation.Rewrite;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Diagnostics;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A running command as its handler sees it: arguments, keys and reply. Argument zero is the command's name. The object
 * is used again for the next command, so a handler must not keep it.
 */
public final class Call {
    private final Executor executor;

    // Null for a command that another one runs, which must answer at once.
    private final @Nullable BlockedClients blocked;
    private final Keyspace keyspace;
    private final KeyEffects effects;
    private final Stats stats;
    private Client client;
    private CommandSpec command;
    private Request request;
    private boolean hasBlocked;
    private boolean hasFailed;

    Call(
            Executor executor,
            Keyspace keyspace,
            KeyEffects effects,
            Stats stats,
            @Nullable BlockedClients blocked,
            Client client,
            CommandSpec command,
            Request request) {
        this.executor = executor;
        this.blocked = blocked;
        this.keyspace = keyspace;
        this.effects = effects;
        this.stats = stats;
        this.client = client;
        this.command = command;
        this.request = request;
    }

    void begin(Client newClient, CommandSpec newCommand, Request newRequest) {
        client = newClient;
        command = newCommand;
        request = newRequest;
        hasBlocked = false;
        hasFailed = false;
    }

    public Client client() {
        return client;
    }

    public CommandSpec command() {
        return command;
    }

    public Diagnostics diagnostics() {
        return executor.diagnostics();
    }

    public CommandTable table() {
        return executor.admission().table();
    }

    public AccessGuard guard() {
        return executor.admission().guard();
    }

    /** Returns null unless the server is in cluster mode. */
    public @Nullable Router router() {
        return executor.admission().router();
    }

    public Request request() {
        return request;
    }

    public ReplyWriter reply() {
        return client.reply();
    }

    public Keyspace keyspace() {
        return keyspace;
    }

    public Database db() {
        return client.database();
    }

    public Role role() {
        return executor.admission().role();
    }

    public MemoryLimits memory() {
        return executor.admission().memory();
    }

    /** A handler asks here before it allocates in proportion to anything but its arguments. */
    public HeapShare heap() {
        return memory().heap();
    }

    public KeyEffects effects() {
        return effects;
    }

    /** Returns the Unix time in milliseconds, which stands still while the command runs. */
    public long now() {
        return keyspace.now();
    }

    /** See {@link Keyspace#horizon}. */
    public long horizon() {
        return keyspace.horizon();
    }

    public int argc() {
        return request.count();
    }

    public Slice arg(int index) {
        return request.get(index);
    }

    /** Returns the arguments from an index to the end. */
    public List<Slice> args(int from) {
        return args(from, argc());
    }

    /** Returns the arguments from one index up to, but not including, another. */
    public List<Slice> args(int from, int to) {
        List<Slice> rest = new ArrayList<>();
        for (int i = from; i < to; i++) {
            rest.add(arg(i));
        }
        return rest;
    }

    public long longArg(int index) {
        return Numbers.parse(arg(index));
    }

    /** Returns an integer within bounds, or throws Redis's usual errors. */
    public long longArg(int index, long least, long most) {
        long value = longArg(index);
        if (value < least || value > most) {
            throw CommandError.err("value is out of range, value must between " + least + " and " + most);
        }
        return value;
    }

    /** Returns an integer within bounds, or throws an {@code ERR} with this message, whatever is wrong. */
    public long longArg(int index, long least, long most, String error) {
        long value = Numbers.parse(arg(index), error);
        if (value < least || value > most) {
            throw CommandError.err(error);
        }
        return value;
    }

    public int intArg(int index) {
        return (int) longArg(index, Integer.MIN_VALUE, Integer.MAX_VALUE);
    }

    /** Refuses a command that would change how replies travel, if its caller is inside the JVM. */
    public void requireConnection() {
        if (client.isInProcess()) {
            throw CommandError.err(
                    "'" + command.name() + "' needs a connection: a call in process has exactly one reply, in RESP2");
        }
    }

    public CommandError arityError() {
        return CommandError.arity(command.name());
    }

    /** Looks a key up without counting that as a use of it, as {@code TYPE} and {@code TTL} do. */
    public @Nullable Entry peek(Slice key) {
        Entry entry = peekQuietly(key);
        if (entry == null) {
            effects.missed(db(), key);
        }
        return entry;
    }

    /** Likewise, and without the notification of a miss, as {@code OBJECT} does. */
    public @Nullable Entry peekQuietly(Slice key) {
        Entry entry = db().find(key);
        stats.increment(entry == null ? Counter.KEYSPACE_MISSES : Counter.KEYSPACE_HITS);
        return entry;
    }

    /** Looks a key up in order to read it. */
    public @Nullable Entry read(Slice key) {
        return touched(peek(key));
    }

    public @Nullable Entry read(int keyIndex) {
        return read(arg(keyIndex));
    }

    /** Looks a collection up in order to read it, and throws {@code WRONGTYPE} if the key holds something else. */
    public <V extends Value> @Nullable V read(int keyIndex, Class<V> type) {
        Entry entry = read(keyIndex);
        return entry == null ? null : entry.as(type);
    }

    /** Looks a key up in order to change it. Every change of an existing key starts here, or in {@link #writeAfterRead}. */
    public @Nullable Entry write(Database database, Slice key) {
        return touched(database.find(key));
    }

    public @Nullable Entry write(int keyIndex) {
        return write(db(), arg(keyIndex));
    }

    /** Looks a collection up in order to change it, and throws {@code WRONGTYPE} if the key holds something else. */
    public <V extends Value> @Nullable V write(int keyIndex, Class<V> type) {
        Entry entry = write(keyIndex);
        return entry == null ? null : entry.as(type);
    }

    /** Looks a key up in order to change it after this command has read it, which LFU must not count as a second use. */
    public @Nullable Entry writeAfterRead(int keyIndex) {
        return db().find(arg(keyIndex));
    }

    public <V extends Value> @Nullable V writeAfterRead(int keyIndex, Class<V> type) {
        Entry entry = writeAfterRead(keyIndex);
        return entry == null ? null : entry.as(type);
    }

    /** Adds a key that {@code write} has just missed. */
    public <V extends Value> V create(int keyIndex, V value) {
        db().add(arg(keyIndex), value);
        return value;
    }

    /** Reports a change of a key, after it was made. */
    public void changed(int keyIndex, KeyEvent event) {
        effects.changed(db(), arg(keyIndex), event);
    }

    /** Begins a command that is propagated in place of this one. Call it after the lookups, once for each command. */
    public Rewrite rewrite(String name) {
        return propagation().rewrite(db()).add(name);
    }

    /** Likewise, with a key as the first argument. */
    public Rewrite rewrite(String name, int keyIndex) {
        return rewrite(name).add(arg(keyIndex));
    }

    public Propagation propagation() {
        return effects.propagation();
    }

    /** Reports that a collection lost elements, and deletes its key if none is left. */
    public void shrunk(int keyIndex, Value collection, KeyEvent event) {
        changed(keyIndex, event);
        if (collection.isEmpty()) {
            delete(keyIndex);
        }
    }

    /** Deletes a key and reports it. Returns false if there was none. */
    public boolean delete(int keyIndex) {
        return delete(keyIndex, write(keyIndex));
    }

    /** Deletes a key that nothing replaces. Redis does not look it up, so one whose time is over counts as deleted too. */
    public boolean deleteTarget(int keyIndex) {
        return delete(keyIndex, db().findEvenIfDue(arg(keyIndex)));
    }

    private boolean delete(int keyIndex, @Nullable Entry entry) {
        if (entry != null) {
            db().remove(entry);
            changed(keyIndex, KeyEvent.DEL);
        }
        return entry != null;
    }

    /** Sets a key to a command's result, whatever it held, and reports that. An empty result deletes the key. */
    public void store(int keyIndex, Value result, KeyEvent event) {
        if (result.isEmpty()) {
            deleteTarget(keyIndex);
        } else {
            write(keyIndex);
            db().put(arg(keyIndex), result);
            changed(keyIndex, event);
        }
    }

    /** False inside a transaction or script, where a blocking command answers as if its time were up. */
    public boolean canBlock() {
        return blocked != null;
    }

    /**
     * Parks the client instead of replying. The command runs again from its start whenever a key may have what it needs,
     * and blocks again, in the same place in the queue, if it has not. On a timeout, and at once where the command
     * {@linkplain #canBlock cannot block}, the reply is a null array.
     */
    public void block(Need need) {
        block(need, request);
    }

    /** Likewise, but runs other arguments again, such as ones with {@code $} resolved. */
    public void block(Need need, Request retry) {
        if (blocked == null) {
            reply().nilArray();
        } else {
            blocked.park(client, command, retry, need);
            hasBlocked = true;
        }
    }

    /** Has the command that has just blocked run again at a time, even if no key changes. */
    public void retryAt(long time) {
        Objects.requireNonNull(blocked).remind(client, time);
    }

    boolean hasBlocked() {
        return hasBlocked;
    }

    /** Runs an admitted command for the same client as a step of this one. */
    public void run(CommandSpec step, Request arguments) {
        executor.run(client, step, arguments);
    }

    /** Runs an admitted command for a script's client as a step of this one. */
    public void runAs(Client script, CommandSpec step, Request arguments) {
        executor.run(script, step, arguments);
    }

    /** Answers a script's client with the reason why its command does not run. */
    public void refuseAs(Client script, @Nullable CommandSpec step, String error) {
        executor.refuse(script, step, error);
    }

    /**
     * Writes an error as the reply or a part of it, and counts this command as failed.
     *
     * @param counted whether the error is in the statistics already, because a step of this command gave it
     */
    public void replyError(String error, boolean counted) {
        if (!hasFailed) {
            hasFailed = true;
            stats.commandFailed(command);
        }
        if (!counted) {
            stats.errorReplied(error);
        }
        reply().error(error);
    }

    /** Throws {@code LOADING} if this command arrived in the middle of a load. */
    public void refuseIfLoading() {
        executor.admission().refuseIfLoading();
    }

    /** Throws {@code MISCONF} if writes cannot be put on the disk. */
    public void refuseIfDiskFails() {
        executor.admission().refuseIfDiskFails();
    }

    /** Throws {@code BUSY} if this command arrived in the middle of a script. */
    public void refuseIfBusy() {
        executor.admission().refuseIfBusy();
    }

    /** See {@link Executor#unblock}. */
    public boolean unblock(Client other, @Nullable String error) {
        return executor.unblock(other, error);
    }

    private @Nullable Entry touched(@Nullable Entry entry) {
        if (entry != null && (!client.isNoTouch() || command.name().equals("touch"))) {
            keyspace.use().touch(entry);
        }
        return entry;
    }
}
