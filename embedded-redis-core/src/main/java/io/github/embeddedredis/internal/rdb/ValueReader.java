package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.struct.ChunkedList;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.struct.Node;
import io.github.embeddedredis.internal.struct.PackedDeque;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ListPacking;
import io.github.embeddedredis.internal.value.ListValue;
import io.github.embeddedredis.internal.value.Packing;
import io.github.embeddedredis.internal.value.SetValue;
import io.github.embeddedredis.internal.value.SortedSetValue;
import io.github.embeddedredis.internal.value.StringValue;
import io.github.embeddedredis.internal.value.Value;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a value of any type, checks all of it, and gives it the encoding that Redis gives it on loading. */
final class ValueReader {
    private static final int TEXT_NAN = 253;
    private static final int TEXT_INFINITY = 254;
    private static final int TEXT_MINUS_INFINITY = 255;

    private final RdbInput in;
    private final ListPacking lists;
    private final SetValue.Limits sets;
    private final Packing sortedSets;
    private final Packing hashes;

    ValueReader(RdbInput in, Config config, Entropy entropy) {
        this.in = in;
        this.lists = new ListPacking(config);
        this.sets = SetValue.Limits.of(config, entropy);
        this.sortedSets = Packing.of("zset", config, entropy);
        this.hashes = Packing.of("hash", config, entropy);
    }

    static boolean isType(int mark) {
        return mark <= Format.MODULE_2 || (mark >= Format.HASH_ZIPMAP && mark <= Format.EXPIRING_LISTPACK);
    }

    /** Returns the key with the next value, or null if that is an empty collection. The key is no view of the input. */
    @Nullable
    Entry read(int type, Slice key) {
        if (type == Format.STRING) {
            Slice string = in.string();
            return string.length() <= Node.MAX_TAIL
                    ? Entry.of(key, string)
                    : Entry.of(key, new StringValue(in.keep(string)));
        }
        Value value = collection(type);
        return value.isEmpty() ? null : Entry.of(key, value);
    }

    private Value collection(int type) {
        return switch (type) {
            case Format.LIST, Format.LIST_ZIPLIST, Format.LIST_ZIPLISTS, Format.LIST_LISTPACKS -> list(type);
            case Format.SET -> set();
            case Format.SET_INTSET -> integers();
            case Format.SET_LISTPACK -> packedSet(Listpacks.read(in));
            case Format.ZSET, Format.ZSET_TEXT -> sortedSet(type == Format.ZSET_TEXT);
            case Format.ZSET_ZIPLIST -> packedSortedSet(OldPackings.ziplist(in));
            case Format.ZSET_LISTPACK -> packedSortedSet(Listpacks.read(in));
            case Format.HASH,
                    Format.HASH_ZIPMAP,
                    Format.HASH_ZIPLIST,
                    Format.HASH_LISTPACK,
                    Format.EXPIRING_HASH,
                    Format.EXPIRING_HASH_DRAFT,
                    Format.EXPIRING_LISTPACK,
                    Format.EXPIRING_LISTPACK_DRAFT -> new HashReader(in, hashes).read(type);
            case Format.STREAM_1, Format.STREAM_2, Format.STREAM_3 -> new StreamReader(in, type).read();
            case Format.MODULE_1 -> throw in.module(in.number());
            case Format.MODULE_2 -> new JsonModule(in).read();
            default -> throw in.corrupt("a value of the unknown type " + type);
        };
    }

    private ListValue list(int type) {
        ChunkedList chunks = new ChunkedList(new PackedDeque(), lists.limits());
        if (type == Format.LIST_ZIPLIST) {
            OldPackings.ziplist(in).forEach(element -> chunks.insert(chunks.size(), element));
            return ListValue.of(lists, chunks, false);
        }
        for (int left = in.count(); left > 0; left--) {
            if (type == Format.LIST) {
                chunks.insert(chunks.size(), in.string());
            } else {
                chunk(chunks, type == Format.LIST_ZIPLISTS);
            }
        }
        return ListValue.of(lists, chunks, true);
    }

    private void chunk(ChunkedList chunks, boolean ziplist) {
        long kind = ziplist ? Format.PACKED_CHUNK : in.number();
        boolean lone = kind == Format.LONE_CHUNK;
        in.require(lone || kind == Format.PACKED_CHUNK, "a list has a part of an unknown kind");
        List<Slice> elements = lone ? List.of(in.string()) : ziplist ? OldPackings.ziplist(in) : Listpacks.read(in);
        in.require(elements.size() <= Integer.MAX_VALUE - chunks.size(), "a list is too long");
        if (!elements.isEmpty()) {
            chunks.appendChunk(elements, lone);
        }
    }

    private SetValue set() {
        int count = in.count();
        SetValue set = new SetValue(sets);
        set.expect(count);
        for (int i = 0; i < count; i++) {
            in.require(set.add(in.string()), "a set has a member twice");
        }
        return set;
    }

    private SetValue integers() {
        Blob blob = new Blob(in, "an intset");
        long width = blob.unsigned(4);
        long count = blob.unsigned(4);
        blob.require(width == 2 || width == 4 || width == 8, "has numbers of an unknown width");
        blob.require(count > 0 && count * width == blob.size() - blob.position(), "has another count than it states");
        in.claim(count * (sets.maxIntegers().number() < count ? RdbInput.ELEMENT_BYTES : Long.BYTES));
        SetValue set = new SetValue(sets);
        set.expect((int) count);
        long previous = 0;
        for (int i = 0; i < count; i++) {
            long number = blob.signed((int) width);
            blob.require(i == 0 || number > previous, "is out of order");
            set.add(Slice.of(number));
            previous = number;
        }
        return set;
    }

    private SetValue packedSet(List<Slice> members) {
        boolean fits = sets.packing().fits(members.size());
        SetValue set = SetValue.packed(sets, fits ? members : List.of());
        if (!fits) {
            set.expect(members.size());
            set.addAll(members);
        }
        in.require(set.size() == members.size(), "a set has a member twice");
        return set;
    }

    private SortedSetValue sortedSet(boolean textScores) {
        SortedSetValue set = new SortedSetValue(sortedSets);
        set.unpack();
        for (int left = in.count(); left > 0; left--) {
            Slice member = Slice.of(in.keep(in.string()));
            double score = textScores ? textScore() : Double.longBitsToDouble(in.littleEndian(Double.BYTES));
            in.require(Double.isNaN(set.put(member, checked(score))), "a sorted set has a member twice");
        }
        set.packIfSmall();
        return set;
    }

    private double textScore() {
        int length = in.next();
        return switch (length) {
            case TEXT_NAN -> Double.NaN;
            case TEXT_INFINITY -> Double.POSITIVE_INFINITY;
            case TEXT_MINUS_INFINITY -> Double.NEGATIVE_INFINITY;
            default -> Doubles.parse(in.bytes(length));
        };
    }

    private SortedSetValue packedSortedSet(List<Slice> pairs) {
        in.require(pairs.size() % 2 == 0, "a sorted set has a member without a score");
        SortedSetValue set = new SortedSetValue(sortedSets);
        set.expect(pairs.size() / 2);
        Set<Slice> members = new HashSet<>();
        double previous = 0;
        for (int i = 0; i < pairs.size(); i += 2) {
            Slice member = pairs.get(i);
            double score = checked(Doubles.parse(pairs.get(i + 1)));
            in.require(members.add(member), "a sorted set has a member twice");
            in.require(
                    i == 0 || score > previous || (score == previous && member.compareTo(pairs.get(i - 2)) > 0),
                    "a sorted set is out of order");
            set.append(member, score);
            previous = score;
        }
        return set;
    }

    private double checked(double score) {
        in.require(!Double.isNaN(score), "a sorted set has a score that is not a number");
        return score;
    }
}
