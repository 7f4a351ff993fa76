package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Value;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A running command as its handler sees it: arguments, keys and reply. Argument zero is the command's name. The object
 * is used again for the next command, so a handler must not keep it.
 */
public final class Call {
    private final Keyspace keyspace;
    private final KeyEffects effects;
    private final Stats stats;
    private Client client;
    private CommandSpec command;
    private Request request;

    Call(Keyspace keyspace, KeyEffects effects, Stats stats, Client client, CommandSpec command, Request request) {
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
    }

    public Client client() {
        return client;
    }

    public CommandSpec command() {
        return command;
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

    public KeyEffects effects() {
        return effects;
    }

    /** Returns the Unix time in milliseconds, which stands still while the command runs. */
    public long now() {
        return keyspace.now();
    }

    public int argc() {
        return request.count();
    }

    public Slice arg(int index) {
        return request.get(index);
    }

    /** Returns the arguments from an index to the end. */
    public List<Slice> args(int from) {
        List<Slice> rest = new ArrayList<>();
        for (int i = from; i < argc(); i++) {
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

    public CommandError arityError() {
        return CommandError.arity(command.name());
    }

    /** Looks a key up without counting that as a use of it, as {@code TYPE} and {@code TTL} do. */
    public @Nullable Entry peek(Slice key) {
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

    /** Looks a key up in order to change it. Every change of an existing key starts here. */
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

    /** Adds a key that {@code write} has just missed. */
    public <V extends Value> V create(int keyIndex, V value) {
        db().add(arg(keyIndex), value);
        return value;
    }

    /** Reports a change of a key, after it was made. */
    public void changed(int keyIndex, KeyEvent event) {
        effects.changed(db(), arg(keyIndex), event);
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
        Entry entry = write(keyIndex);
        if (entry != null) {
            db().remove(entry);
            changed(keyIndex, KeyEvent.DEL);
        }
        return entry != null;
    }

    private @Nullable Entry touched(@Nullable Entry entry) {
        if (entry != null) {
            entry.touch(now());
        }
        return entry;
    }
}
