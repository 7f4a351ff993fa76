package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.PendingEntry;
import io.github.embeddedredis.internal.value.StreamConsumer;
import io.github.embeddedredis.internal.value.StreamEntries;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamValue;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads one stream in any of its three types; {@link StreamWriter} describes the layout. Blocks stay as they were. */
final class StreamReader {
    private record Delivery(long time, long count) {}

    private final RdbInput in;
    private final int type;
    private final StreamValue stream = new StreamValue();
    private Iterator<Slice> elements = Collections.emptyIterator();
    // The id of the last entry so far that is not deleted. No entry has the id 0-0.
    private StreamId top = StreamId.MIN;

    StreamReader(RdbInput in, int type) {
        this.in = in;
        this.type = type;
    }

    StreamValue read() {
        for (int left = in.count(); left > 0; left--) {
            block();
        }
        history();
        for (int left = in.count(); left > 0; left--) {
            group();
        }
        return stream;
    }

    private void block() {
        Slice key = in.string();
        in.require(key.length() == Format.STREAM_ID_BYTES, "a stream has a block whose key is no id");
        ByteBuffer parts = ByteBuffer.wrap(key.array(), key.offset(), key.length());
        StreamId base = new StreamId(parts.getLong(), parts.getLong());
        elements = Listpacks.read(in).iterator();
        long live = count();
        long deleted = count();
        List<Slice> names = take(count());
        in.require(integer() == 0, "a stream has a block whose names do not end");
        // Only the first block may be without entries.
        boolean kept = live > 0 || stream.entries().blockCount() == 0;
        boolean startsBlock = true;
        boolean sharesNames = false;
        while (elements.hasNext()) {
            long flags = integer();
            StreamId id = new StreamId(base.millis() + integer(), base.sequence() + integer());
            List<Slice> fields = fields((flags & Format.ENTRY_SAME_NAMES) != 0, names);
            boolean isDeleted = (flags & Format.ENTRY_DELETED) != 0;
            in.require((isDeleted ? --deleted : --live) >= 0, "a stream has a block with more entries than it states");
            // After XSETID, deleted entries can be out of order.
            in.require(isDeleted || id.isAfter(top), "a stream is out of order");
            if (kept && id.isAfter(top)) {
                // A block shares only the names of its first entry, so other names are stored each time.
                sharesNames = startsBlock ? (flags & Format.ENTRY_SAME_NAMES) != 0 : sharesNames;
                in.claim(Format.STREAM_ID_BYTES + (sharesNames ? 0 : StreamEntries.bytesOf(fields)));
                stream.entries().appendStored(id, fields, startsBlock, isDeleted);
                startsBlock = false;
                top = isDeleted ? top : id;
            }
        }
        in.require(live == 0 && deleted == 0, "a stream has a block with fewer entries than it states");
    }

    /** Returns the names and values of an entry, alternating. */
    private List<Slice> fields(boolean sameNames, List<Slice> names) {
        List<Slice> fields = sameNames ? new ArrayList<>() : take(2 * count());
        for (int i = 0; sameNames && i < names.size(); i++) {
            fields.add(names.get(i));
            fields.add(element());
        }
        in.require(!fields.isEmpty(), "a stream has an entry without fields");
        in.require(StreamEntries.bytesOf(fields) <= StreamEntries.MAX_ENTRY_BYTES, "a stream has too large an entry");
        in.require(
                integer() == (sameNames ? 3L + names.size() : 4L + fields.size()),
                "a stream has an entry of another size than it states");
        return fields;
    }

    private List<Slice> take(long count) {
        List<Slice> taken = new ArrayList<>();
        while (taken.size() < count) {
            taken.add(element());
        }
        return taken;
    }

    private Slice element() {
        in.require(elements.hasNext(), "a stream has a block that ends too early");
        return elements.next();
    }

    private long integer() {
        Slice element = element();
        in.require(Numbers.isLong(element), "a stream has text in place of a number");
        return Numbers.parse(element, 0);
    }

    private long count() {
        long count = integer();
        in.require(count >= 0 && count <= Integer.MAX_VALUE, "a stream has an impossible count");
        return count;
    }

    private void history() {
        long size = stream.entries().size();
        in.require(in.number() == size, "a stream has another length than it states");
        StreamId lastId = id();
        in.require(!top.isAfter(lastId), "a stream has an entry after its last id");
        if (type == Format.STREAM_1) {
            stream.setHistory(lastId, size, StreamId.MIN);
            return;
        }
        // The first id, which the entries tell too.
        id();
        StreamId maxDeletedId = id();
        long added = in.number();
        in.require(Long.compareUnsigned(added, size) >= 0, "a stream has more entries than were added");
        stream.setHistory(lastId, added, maxDeletedId);
    }

    private void group() {
        Slice name = in.string();
        in.require(stream.group(name) == null, "a stream has a group twice");
        ConsumerGroup group = stream.createGroup(name);
        StreamId lastId = id();
        group.moveTo(lastId, type == Format.STREAM_1 ? stream.addedUpTo(lastId) : in.number());
        Map<StreamId, Delivery> unowned = new TreeMap<>();
        for (int left = in.count(); left > 0; left--) {
            in.claim(4L * RdbInput.ELEMENT_BYTES);
            in.require(
                    unowned.put(fixedId(), new Delivery(in.millis(), in.number())) == null,
                    "a group has an entry pending twice");
        }
        for (int left = in.count(); left > 0; left--) {
            consumer(group, unowned);
        }
        in.require(unowned.isEmpty(), "a group has a pending entry without a consumer");
    }

    private void consumer(ConsumerGroup group, Map<StreamId, Delivery> unowned) {
        Slice name = in.string().copy();
        in.require(group.consumer(name) == null, "a group has a consumer twice");
        StreamConsumer consumer = group.createConsumer(name, in.millis());
        consumer.markActive(type == Format.STREAM_3 ? in.millis() : consumer.seenTime());
        for (int left = in.count(); left > 0; left--) {
            StreamId id = fixedId();
            Delivery delivery = unowned.remove(id);
            if (delivery == null) {
                throw in.corrupt("a consumer has an entry that is not pending, or is another's");
            }
            group.assign(new PendingEntry(id, consumer, delivery.time(), delivery.count()));
        }
    }

    private StreamId id() {
        return new StreamId(in.number(), in.number());
    }

    private StreamId fixedId() {
        return new StreamId(in.bigEndian(Long.BYTES), in.bigEndian(Long.BYTES));
    }
}
