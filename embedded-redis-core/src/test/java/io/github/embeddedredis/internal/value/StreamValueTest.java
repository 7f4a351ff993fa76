package io.github.embeddedredis.internal.value;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;

class StreamValueTest {
    @Property(tries = 60, seed = "1")
    void entriesBehaveLikeASortedMap(@ForAll long seed) {
        Random random = new Random(seed);
        StreamValue stream = new StreamValue();
        NavigableMap<StreamId, List<Slice>> model = new TreeMap<>();
        long blockEntries = random.nextInt(6);
        long blockBytes = random.nextInt(3) * 80L;
        for (int step = 0; step < 300; step++) {
            StreamId id = near(stream.lastId(), random);
            switch (random.nextInt(16)) {
                case 0, 1, 2 -> assertThat(stream.delete(id)).isEqualTo(model.remove(id) != null);
                case 3 -> trim(stream, model, id, random);
                case 4 -> stream.setHistory(model.isEmpty() ? StreamId.MIN : model.lastKey(), 0, StreamId.MIN);
                case 5 -> {
                    StreamValue original = stream;
                    stream = original.copy();
                    model.keySet().forEach(original::delete);
                }
                default -> {
                    StreamId last = stream.lastId();
                    StreamId next = random.nextBoolean() ? last.next() : new StreamId(last.millis() + 1, 0);
                    model.put(next, fields(random));
                    stream.append(next, model.get(next), blockEntries, blockBytes);
                }
            }
            compare(stream.entries(), model, near(stream.lastId(), random), id, 1 + random.nextInt(12));
        }
    }

    @Property(tries = 60, seed = "2")
    void aPendingEntryHasOneOwner(@ForAll long seed) {
        Random random = new Random(seed);
        ConsumerGroup group = new StreamValue().createGroup(Slice.of("g"));
        Map<StreamId, Slice> model = new TreeMap<>();
        for (int step = 0; step < 100; step++) {
            StreamId id = new StreamId(random.nextInt(20), 0);
            Slice name = Slice.of(random.nextInt(3));
            StreamConsumer consumer = group.consumer(name);
            if (consumer == null) {
                consumer = group.createConsumer(name, 0);
            }
            switch (random.nextInt(10)) {
                case 0 -> {
                    group.deleteConsumer(consumer);
                    model.values().removeIf(name::equals);
                }
                case 1, 2 -> assertThat(group.acknowledge(id)).isEqualTo(model.remove(id) != null);
                default -> {
                    group.assign(new PendingEntry(id, consumer, 0, 1));
                    model.put(id, name);
                }
            }
            assertThat(group.pending().keySet()).isEqualTo(model.keySet());
            for (StreamConsumer each : group.consumers()) {
                assertThat(List.copyOf(each.pending().keySet()))
                        .isEqualTo(model.keySet().stream()
                                .filter(key -> each.name().equals(model.get(key)))
                                .toList());
            }
        }
    }

    @Property(tries = 300, seed = "3")
    void idsAreUnsigned(@ForAll long millis, @ForAll long sequence) {
        StreamId id = new StreamId(millis, sequence);
        assertThat(id.text()).hasToString(Long.toUnsignedString(millis) + "-" + Long.toUnsignedString(sequence));
        if (!id.equals(StreamId.MAX)) {
            assertThat(id.next()).isGreaterThan(id);
            assertThat(id.next().previous()).isEqualTo(id);
        }
    }

    private static void trim(
            StreamValue stream, NavigableMap<StreamId, List<Slice>> model, StreamId id, Random random) {
        boolean byId = random.nextBoolean();
        boolean approximate = random.nextBoolean();
        int maxLength = random.nextInt(40);
        long limit = approximate ? 1 + random.nextInt(10) : Long.MAX_VALUE;
        long excess = byId ? model.headMap(id).size() : Math.max(0, model.size() - maxLength);

        long removed = stream.entries().trim(new StreamTrim(maxLength, byId ? id : null, approximate, limit));

        assertThat(removed).isBetween(approximate ? 0 : excess, Math.min(excess, limit));
        for (long i = 0; i < removed; i++) {
            model.pollFirstEntry();
        }
    }

    private static void compare(
            StreamEntries entries, NavigableMap<StreamId, List<Slice>> model, StreamId from, StreamId to, int count) {
        NavigableMap<StreamId, List<Slice>> part =
                from.isAfter(to) ? new TreeMap<>() : model.subMap(from, true, to, true);
        assertThat(entries.size()).isEqualTo(model.size());
        assertThat(read(entries.first())).isEqualTo(model.firstEntry());
        assertThat(read(entries.last())).isEqualTo(model.lastEntry());
        assertThat(entries.find(from) != null).isEqualTo(model.containsKey(from));
        assertSame(entries.range(from, to, count), part, count);
        assertSame(entries.reverseRange(from, to, count), part.descendingMap(), count);
        assertSame(entries.after(from, count), model.tailMap(from, false), count);
    }

    private static void assertSame(List<StreamEntry> found, Map<StreamId, List<Slice>> expected, int count) {
        assertThat(found.stream().map(StreamValueTest::read).toList())
                .isEqualTo(expected.entrySet().stream().limit(count).toList());
    }

    private static Map.@Nullable Entry<StreamId, List<Slice>> read(@Nullable StreamEntry entry) {
        if (entry == null) {
            return null;
        }
        List<Slice> fields = new ArrayList<>();
        entry.forEach(fields::add);
        return Map.entry(entry.id(), fields);
    }

    private static StreamId near(StreamId last, Random random) {
        int back = random.nextInt(random.nextBoolean() ? 3 : 40) - 1;
        return new StreamId(Math.max(0, last.millis() - back), random.nextInt(2));
    }

    private static List<Slice> fields(Random random) {
        List<Slice> fields = new ArrayList<>();
        for (int pairs = 1 + random.nextInt(2); pairs > 0; pairs--) {
            fields.add(Slice.of(random.nextInt(4) == 0 ? "" : "name"));
            fields.add(Slice.of("v".repeat(random.nextInt(20))));
        }
        return fields;
    }
}
