package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.Slice;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/** The deadlines of a hash's fields, in the form that suits its encoding. */
sealed interface FieldDeadlines permits PackedDeadlines, TableDeadlines {
    /** Returns {@link HashValue#NO_EXPIRY} for a field that has no deadline or is not there. */
    long get(Slice field);

    /** The field must be in the hash. */
    void set(Slice field, long deadline);

    /** Returns false if the field had no deadline. */
    boolean clear(Slice field);

    /** Returns {@link Long#MAX_VALUE} if no field has a deadline. */
    long earliest();

    /** Returns the heap that the deadlines hold, without the fields. */
    long footprint();

    /** Removes from the hash up to that many fields with a deadline before the limit, and returns how many. */
    int removeBefore(long limit, int most, Consumer<Slice> going);

    void forEach(ObjLongConsumer<Slice> visitor);

    /** Returns these deadlines for a copy of the hash. */
    FieldDeadlines copyFor(HashValue copy);
}
