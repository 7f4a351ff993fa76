package io.github.embeddedredis.internal.aof;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.persistence.SnapshotFormat;
import io.github.embeddedredis.internal.propagation.CommandBuffer;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ExpiringHash;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.JsonValue;
import io.github.embeddedredis.internal.value.ListValue;
import io.github.embeddedredis.internal.value.SetValue;
import io.github.embeddedredis.internal.value.SortedSetValue;
import io.github.embeddedredis.internal.value.StreamValue;

/** A base as the commands that build the data, for {@code aof-use-rdb-preamble no}. */
final class CommandsSnapshot implements SnapshotFormat {
    private static final int ELEMENTS_PER_COMMAND = 64;

    private final CommandBuffer out = new CommandBuffer();
    private int selected = -1;
    // The elements that the key still has, and those that its open command still takes.
    private long left;
    private long room;

    CommandsSnapshot(Config config, long nowMillis) {
        if (config.setting("aof-timestamp-enabled").isYes()) {
            out.append(Appender.timestamp(nowMillis / 1000));
        }
    }

    @Override
    public boolean isAofBase() {
        return true;
    }

    @Override
    public void function(Slice source) {
        out.command(3).word("FUNCTION").word("LOAD").word(source);
    }

    @Override
    public void database(int index, int keys, int expiring) {
        // Keys come in any order of databases, so each selects its own.
    }

    @Override
    public void key(int database, Entry entry, long deadline) {
        if (database != selected) {
            selected = database;
            out.command(2).word("SELECT").word(database);
        }
        Slice key = entry.key();
        switch (entry.type()) {
            case "string" -> out.command(3).word("SET").word(key).word(entry.string());
            case "list" -> list(key, entry.as(ListValue.class));
            case "set" -> set(key, entry.as(SetValue.class));
            case "zset" -> sortedSet(key, entry.as(SortedSetValue.class));
            case "hash" -> hash(key, entry.as(HashValue.class));
            case "stream" -> new StreamAsCommands(out, key, entry.as(StreamValue.class)).write();
            case JsonValue.TYPE ->
                out.command(4)
                        .word("JSON.SET")
                        .word(key)
                        .word("$")
                        .word(entry.as(JsonValue.class).text());
            default -> throw new IllegalStateException(entry.type());
        }
        if (deadline != Database.NO_EXPIRY) {
            out.command(3).word("PEXPIREAT").word(key).word(deadline);
        }
    }

    private void list(Slice key, ListValue list) {
        left = list.size();
        list.walk(false).forEachRemaining(element -> element("RPUSH", key, 1).word(element));
    }

    private void set(Slice key, SetValue set) {
        left = set.size();
        set.forEach(member -> element("SADD", key, 1).word(member));
    }

    private void sortedSet(Slice key, SortedSetValue set) {
        left = set.size();
        set.forEach((member, score) ->
                element("ZADD", key, 2).word(Doubles.format(score)).word(member));
    }

    private void hash(Slice key, HashValue hash) {
        left = hash.size();
        hash.forEach(pair -> element("HMSET", key, 2).word(pair.field()).word(pair.value()));
        if (hash instanceof ExpiringHash) {
            hash.forEach(pair -> {
                long deadline = hash.deadline(pair.field());
                if (deadline != HashValue.NO_EXPIRY) {
                    out.command(6).word("HPEXPIREAT").word(key).word(deadline);
                    out.word("FIELDS").word(1).word(pair.field());
                }
            });
        }
    }

    /** Returns where the next element's words go, after opening another command if need be. */
    private CommandBuffer element(String command, Slice key, int words) {
        if (room == 0) {
            room = Math.min(left, ELEMENTS_PER_COMMAND);
            out.command(2 + room * words).word(command).word(key);
        }
        room--;
        left--;
        return out;
    }

    @Override
    public int size() {
        return out.size();
    }

    @Override
    public byte[] take() {
        byte[] bytes = out.view(0, out.size()).toBytes();
        out.clear();
        return bytes;
    }
}
