package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.exec.HeapShare;
import io.github.embeddedredis.internal.exec.KeyEffects;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.DatabaseKey;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.rdb.RdbError;
import io.github.embeddedredis.internal.rdb.RdbReader;
import io.github.embeddedredis.internal.rdb.RdbRecord;
import io.github.embeddedredis.internal.script.Libraries;
import io.github.embeddedredis.internal.script.ScriptHost;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An RDB file that is added to the data. All of it is read and checked before anything changes. */
final class RdbFixture implements RdbReader.Sink {
    private final Durable durable;
    private final KeyEffects effects;
    private final Predicate<Slice> wanted;
    private final Map<DatabaseKey, RdbRecord> records = new LinkedHashMap<>();
    private final List<String> libraries = new ArrayList<>();

    /** Takes only the keys that pass the test. */
    RdbFixture(Durable durable, KeyEffects effects, Predicate<Slice> wanted) {
        this.wanted = wanted;
        this.durable = durable;
        this.effects = effects;
    }

    /** Returns why nothing was loaded, or null. */
    @Nullable
    RdbError load(byte[] content, ScriptHost host, HeapShare heap) {
        RdbReader reader =
                new RdbReader(new ByteArrayInputStream(content), durable.config(), durable.entropy(), heap::reserve);
        long firstLibrary = 0;
        try {
            while (reader.next(this)) {
                firstLibrary = libraries.isEmpty() ? reader.offset() : firstLibrary;
            }
        } catch (RdbError error) {
            return error;
        } catch (CommandError refusal) {
            return unfit(reader.offset(), refusal);
        }
        try {
            if (!libraries.isEmpty()) {
                durable.scripts()
                        .libraries()
                        .restore(libraries, Libraries.Policy.REPLACE, host, MonotonicClock.system());
                effects.count(1);
            }
        } catch (CommandError refusal) {
            return unfit(firstLibrary, refusal);
        }
        records.forEach(this::insert);
        return null;
    }

    @Override
    public void function(Slice source) {
        libraries.add(source.toString());
    }

    @Override
    public void key(RdbRecord record) {
        Database database = record.databaseIn(durable.keyspace());
        Entry entry = record.entry();
        if (entry != null
                && wanted.test(entry.key())
                && !record.isExpiredIn(durable.keyspace())
                && records.put(new DatabaseKey(database, entry.key()), record) != null) {
            throw record.duplicate();
        }
    }

    private void insert(DatabaseKey key, RdbRecord record) {
        record.insertInto(durable.keyspace(), false, true);
        effects.changed(key.database(), key.name(), KeyEvent.RESTORE);
    }

    private static RdbError unfit(long offset, CommandError refusal) {
        return new RdbError(offset, Text.fromWire(refusal.reply()));
    }
}
