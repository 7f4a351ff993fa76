package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.propagation.Propagation;
import io.github.embeddedredis.internal.rdb.Payloads;
import io.github.embeddedredis.internal.rdb.RdbRecord;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** The commands that carry a value in RDB form. */
final class DumpCommands implements Family {
    private static final int MOST_FREQUENT = 255;

    private final Config config;
    private final Entropy entropy;
    private final ServerControl server;
    private final Payloads payloads;

    DumpCommands(Config config, Entropy entropy, ServerControl server) {
        this.config = config;
        this.entropy = entropy;
        this.server = server;
        this.payloads = new Payloads(config);
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "dump" -> this::dump;
            case "restore", "restore-asking" -> this::restore;
            case "migrate" -> this::migrate;
            default -> null;
        };
    }

    /** DUMP key */
    private void dump(Call call) {
        Entry entry = call.read(1);
        if (entry == null) {
            call.reply().nil();
        } else {
            reserveForPayload(call, entry);
            call.reply().bulk(payloads.dump(entry));
        }
    }

    /** A payload is copied once. The large forms of collections take far more heap than their payloads, the rest as much. */
    static void reserveForPayload(Call call, Entry entry) {
        boolean table = entry.encoding().equals("hashtable") || entry.encoding().equals("skiplist");
        call.heap().reserve(table ? entry.footprint() : 2 * entry.footprint());
    }

    /** RESTORE key ttl payload [REPLACE] [ABSTTL] [IDLETIME seconds | FREQ frequency] */
    private void restore(Call call) {
        RestoreOptions options = RestoreOptions.parse(call);
        if (!options.replace() && call.write(1) != null) {
            throw new CommandError("BUSYKEY Target key name already exists.");
        }
        long ttl = call.longArg(2);
        if (ttl < 0) {
            throw CommandError.err("Invalid TTL value, must be >= 0");
        }
        Entry entry = Payloads.restore(call.arg(1), call.arg(3), config, entropy, call.heap()::reserve);
        // A sum that overflows lies in the past, in Redis too.
        long deadline = options.absolute() ? ttl : ttl + call.now();
        if (ttl == 0 || deadline > call.horizon()) {
            store(call, entry, ttl == 0 ? Database.NO_EXPIRY : deadline, options);
        } else if (call.deleteTarget(1)) {
            call.propagation().deleted(call.db(), call.arg(1), Propagation.Cause.SIDE_EFFECT);
        }
        call.reply().ok();
    }

    private static void store(Call call, Entry entry, long deadline, RestoreOptions options) {
        // Redis replaces a key whose time is over without announcing its expiry.
        Entry replaced = call.db().findEvenIfDue(call.arg(1));
        if (replaced != null) {
            call.db().remove(replaced);
        }
        call.db().insert(entry, deadline);
        call.effects().added(call.db(), entry.key());
        call.keyspace().use().restore(entry, options.idle(), options.frequency());
        call.changed(1, KeyEvent.RESTORE);
        if (deadline != Database.NO_EXPIRY && !options.absolute()) {
            call.rewrite("RESTORE", 1)
                    .add(deadline)
                    .add(call.request(), 3, call.argc())
                    .add("ABSTTL");
        }
    }

    /** MIGRATE host port key db timeout [COPY] [REPLACE] [AUTH password | AUTH2 user password] [KEYS key ...] */
    private void migrate(Call call) {
        MigrateOptions options = MigrateOptions.parse(call);
        // Keys and passwords must not travel in the clear where TLS was asked for.
        if (config.setting("tls-cluster").isYes()) {
            throw CommandError.err("MIGRATE over TLS is not included, and 'tls-cluster' asks for it");
        }
        new Migration(call, options, server.peers(), payloads).run();
    }

    private record RestoreOptions(boolean replace, boolean absolute, long idle, int frequency) {
        static RestoreOptions parse(Call call) {
            boolean replace = false;
            boolean absolute = false;
            long idle = RdbRecord.UNKNOWN;
            long frequency = RdbRecord.UNKNOWN;
            for (int i = 4; i < call.argc(); i++) {
                Slice option = call.arg(i);
                boolean hasValue = i + 1 < call.argc();
                if (option.is("replace")) {
                    replace = true;
                } else if (option.is("absttl")) {
                    absolute = true;
                } else if (option.is("idletime") && hasValue && frequency == RdbRecord.UNKNOWN) {
                    idle = upTo(call.longArg(++i), Long.MAX_VALUE, "Invalid IDLETIME value, must be >= 0");
                } else if (option.is("freq") && hasValue && idle == RdbRecord.UNKNOWN) {
                    frequency = upTo(call.longArg(++i), MOST_FREQUENT, "Invalid FREQ value, must be >= 0 and <= 255");
                } else {
                    throw CommandError.syntax();
                }
            }
            return new RestoreOptions(replace, absolute, idle, (int) frequency);
        }

        private static long upTo(long value, long most, String error) {
            if (value < 0 || value > most) {
                throw CommandError.err(error);
            }
            return value;
        }
    }
}
