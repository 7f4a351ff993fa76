package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ExpiringHash;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.Packing;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads a hash. Fields whose time is over are kept, and expire like any others. */
final class HashReader {
    private static final long LATEST_DEADLINE = (1L << 48) - 1;
    private static final long NO_DEADLINE = 0;
    private static final String TWICE = "a hash has a field twice";

    private final RdbInput in;
    private final Packing packing;

    HashReader(RdbInput in, Packing packing) {
        this.in = in;
        this.packing = packing;
    }

    HashValue read(int type) {
        return switch (type) {
            case Format.HASH -> table(new HashValue(packing), 0);
            case Format.EXPIRING_HASH -> table(new ExpiringHash(new HashValue(packing)), checked(in.millis()) - 1);
            case Format.EXPIRING_HASH_DRAFT -> table(new ExpiringHash(new HashValue(packing)), 0);
            case Format.HASH_ZIPMAP -> packed(OldPackings.zipmap(in), true);
            case Format.HASH_ZIPLIST -> packed(OldPackings.ziplist(in), false);
            case Format.HASH_LISTPACK -> packed(Listpacks.read(in), false);
            default -> {
                if (type == Format.EXPIRING_LISTPACK) {
                    // The earliest deadline, which the fields tell too.
                    in.millis();
                }
                yield packedWithDeadlines(Listpacks.read(in));
            }
        };
    }

    /** In a hash that can have deadlines, each field starts with the distance of its own from the origin. */
    private HashValue table(HashValue hash, long origin) {
        int count = in.count();
        hash.expect(count);
        for (int i = 0; i < count; i++) {
            long distance = hash instanceof ExpiringHash ? in.number() : NO_DEADLINE;
            Slice field = Slice.of(in.keep(in.string()));
            in.require(hash.update(field, in.string()), TWICE);
            if (distance != NO_DEADLINE && hash instanceof ExpiringHash expiring) {
                expiring.expireAt(field, checked(origin + checked(distance)));
            }
        }
        return hash;
    }

    /** Redis looks at the lengths only in a zipmap. Otherwise what was packed stays so, unless it has too many fields. */
    private HashValue packed(List<Slice> pairs, boolean limitLengths) {
        in.require(pairs.size() % 2 == 0, "a hash has a field without a value");
        if (!limitLengths && packing.fits(pairs.size() / 2)) {
            Set<Slice> fields = new HashSet<>();
            for (int i = 0; i < pairs.size(); i += 2) {
                in.require(fields.add(pairs.get(i)), TWICE);
            }
            return HashValue.packed(packing, pairs);
        }
        HashValue hash = new HashValue(packing);
        hash.expect(pairs.size() / 2);
        for (int i = 0; i < pairs.size(); i += 2) {
            in.require(hash.update(pairs.get(i), pairs.get(i + 1)), TWICE);
        }
        return hash;
    }

    private HashValue packedWithDeadlines(List<Slice> triples) {
        in.require(triples.size() % 3 == 0, "a hash has a field without a value or a deadline");
        List<Slice> pairs = new ArrayList<>();
        for (int i = 0; i < triples.size(); i += 3) {
            pairs.addAll(triples.subList(i, i + 2));
        }
        ExpiringHash hash = new ExpiringHash(packed(pairs, false));
        // Backwards, because among equal deadlines the one that is set last comes first.
        for (int i = triples.size() - 3; i >= 0; i -= 3) {
            long deadline = checked(Numbers.parse(triples.get(i + 2), -1));
            if (deadline != NO_DEADLINE) {
                hash.expireAt(triples.get(i), deadline);
            }
        }
        return hash;
    }

    private long checked(long deadline) {
        in.require(deadline >= 0 && deadline <= LATEST_DEADLINE, "a hash has a field with an impossible deadline");
        return deadline;
    }
}
