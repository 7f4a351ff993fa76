package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HashTable;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Slice;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash whose fields can have deadlines. It takes a plain hash's place when the first one is asked for, so a plain hash
 * has no room for any of this. It knows no clock: a field stays until {@link #removeBefore} or {@link #remove} takes it.
 */
public final class ExpiringHash extends HashValue {
    /** Whoever must come back when the first field is due. */
    public interface Alarm {
        void set(long deadline);

        void cancel();
    }

    private FieldDeadlines deadlines;
    private @Nullable Alarm alarm;

    /** Takes over the fields of a plain hash, which must not be used again. */
    public ExpiringHash(HashValue plain) {
        super(plain);
        HashTable<HashField> table = table();
        deadlines = table == null ? new PackedDeadlines(packed()) : new TableDeadlines(table);
    }

    /** Cancels the present alarm. The new one is kept at the earliest deadline through every change. */
    public void setAlarm(@Nullable Alarm newAlarm) {
        if (alarm != null) {
            alarm.cancel();
        }
        alarm = newAlarm;
        adjustAlarm();
    }

    @Override
    public long deadline(Slice field) {
        return deadlines.get(field);
    }

    @Override
    public long earliestDeadline() {
        return deadlines.earliest();
    }

    /** The field must be in the hash. */
    public void expireAt(Slice field, long deadline) {
        deadlines.set(field, deadline);
        adjustAlarm();
    }

    @Override
    public boolean persist(Slice field) {
        boolean cleared = deadlines.clear(field);
        if (cleared) {
            adjustAlarm();
        }
        return cleared;
    }

    /** Removes and names up to that many fields with a deadline before the limit, earliest first. Returns how many. */
    public int removeBefore(long limit, int most, Consumer<Slice> going) {
        int removed = deadlines.removeBefore(limit, most, going);
        adjustAlarm();
        return removed;
    }

    /** Counts its two further fields and its alarm too. */
    @Override
    public long footprint() {
        return super.footprint() + HeapSize.object(4, 4) + deadlines.footprint();
    }

    @Override
    public String encoding() {
        return table() == null ? "listpackex" : super.encoding();
    }

    @Override
    public ExpiringHash copy() {
        ExpiringHash copy = new ExpiringHash(super.copy());
        copy.deadlines = deadlines.copyFor(copy);
        return copy;
    }

    @Override
    void unpacking(HashTable<HashField> fields) {
        deadlines = TableDeadlines.of(fields, deadlines);
    }

    private void adjustAlarm() {
        if (alarm == null) {
            return;
        }
        long earliest = deadlines.earliest();
        if (earliest == Long.MAX_VALUE) {
            alarm.cancel();
        } else {
            alarm.set(earliest);
        }
    }
}
