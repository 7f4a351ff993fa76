package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.config.Syntax;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.util.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a connection has said of itself with {@code REPLCONF}, before it asks for the data. */
public final class ReplicaOptions {
    private @Nullable String address;
    private long port;
    private boolean takesEndMark;
    private boolean takesNewId;
    private boolean snapshotOnly;
    private boolean withoutKeys;
    private boolean withoutFunctions;

    /** Takes one option, or throws Redis's error. */
    public void set(Slice name, Slice value) {
        switch (name.keyword()) {
            case "listening-port" -> port = Numbers.parse(value);
            case "ip-address" -> {
                if (value.length() >= 256) {
                    throw CommandError.err("REPLCONF ip-address provided by replica instance is too long: "
                            + value.length() + " bytes");
                }
                if (!Syntax.isHost(value.toString())) {
                    throw CommandError.err("REPLCONF ip-address is no name or address");
                }
                address = value.toString();
            }
            case "capa" -> {
                takesEndMark |= value.is("eof");
                takesNewId |= value.is("psync2");
            }
            case "rdb-only" -> {
                long wanted = Numbers.parse(value);
                if (wanted != 0 && wanted != 1) {
                    throw CommandError.err("value is out of range, value must between 0 and 1");
                }
                snapshotOnly = wanted == 1;
            }
            case "rdb-filter-only" -> filter(Words.split(value));
            default -> throw CommandError.err("Unrecognized REPLCONF option: " + Text.quoted(name));
        }
    }

    private void filter(@Nullable List<Slice> kinds) {
        if (kinds == null) {
            throw CommandError.err("Missing rdb-filter-only values");
        }
        for (Slice kind : kinds) {
            if (!kind.is("functions")) {
                throw CommandError.err("Unsupported rdb-filter-only option: " + Text.quoted(kind));
            }
        }
        withoutKeys = true;
        withoutFunctions = kinds.isEmpty();
    }

    @Nullable
    String address() {
        return address;
    }

    long port() {
        return port;
    }

    /** Whether it takes a snapshot whose length is not known beforehand. */
    boolean takesEndMark() {
        return takesEndMark;
    }

    boolean takesNewId() {
        return takesNewId;
    }

    boolean isSnapshotOnly() {
        return snapshotOnly;
    }

    boolean isWithoutKeys() {
        return withoutKeys;
    }

    boolean isWithoutFunctions() {
        return withoutFunctions;
    }

    boolean wantsSameSnapshotAs(ReplicaOptions other) {
        return takesEndMark == other.takesEndMark
                && withoutKeys == other.withoutKeys
                && withoutFunctions == other.withoutFunctions;
    }
}
