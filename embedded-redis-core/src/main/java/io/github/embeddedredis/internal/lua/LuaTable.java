package io.github.embeddedredis.internal.lua;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A table: an array for the keys from 1 up, and a chained scatter table for the rest. No method looks at metamethods.
 *
 * <p>Lua's hashes have no seed, so the order of {@code pairs} and {@code cjson.encode}, and the length of a sequence
 * with holes, are the same on every Redis, and tests come to rely on them. Hence the hash functions, the choice of a
 * free slot and the sizes here are the ones that Lua 5.1 has.
 */
public final class LuaTable extends Memory.Holder {
    private static final @Nullable Object[] NONE = {};
    private static final int[] NO_LINKS = {};
    private static final int END = -1;
    private static final int LONGEST_ARRAY_BITS = 26;

    private final Lua lua;
    private @Nullable Object[] array;
    // A key stays when its value becomes nil, so that a traversal can go on from it.
    private @Nullable Object[] keys = NONE;
    private @Nullable Object[] values = NONE;
    private int[] links = NO_LINKS;
    private int freeBelow;
    private @Nullable LuaTable metatable;
    private boolean readOnly;

    LuaTable(Lua lua, int sequence, int others) {
        this.lua = lua;
        this.array = sequence == 0 ? NONE : new Object[sequence];
        newSlots(others);
    }

    /** Returns what a table of these sizes is charged, with a boxed number for each value. */
    static long bytes(int sequence, int others) {
        return 2L * Memory.OBJECT_BYTES
                + (4L + Memory.NUMBER_BYTES) * sequence
                + (24L + 2 * Memory.NUMBER_BYTES) * others;
    }

    public @Nullable LuaTable metatable() {
        return metatable;
    }

    public void setMetatable(@Nullable LuaTable metatable) {
        checkWritable();
        this.metatable = metatable;
    }

    public boolean isReadOnly() {
        return readOnly;
    }

    /** While this is true, every change is an error. */
    public void setReadOnly(boolean readOnly) {
        this.readOnly = readOnly;
    }

    public @Nullable Object get(int index) {
        return index > 0 && index <= array.length ? array[index - 1] : valueAt(find(index));
    }

    public @Nullable Object get(@Nullable Object key) {
        if (key instanceof Double number) {
            return getNumber(number);
        }
        return key == null ? null : valueAt(find(key));
    }

    @Nullable
    Object getNumber(double key) {
        int index = (int) key;
        return index == key ? get(index) : valueAt(find(key));
    }

    /** Looks a string up whose {@link #hash} is known. */
    @Nullable
    Object getString(String key, int hash) {
        return keys.length == 0 ? null : valueAt(find(key, hash & (keys.length - 1)));
    }

    public void set(int index, @Nullable Object value) {
        if (index > 0 && index <= array.length && !readOnly) {
            array[index - 1] = value;
        } else {
            set(Double.valueOf(index), value);
        }
    }

    public void set(@Nullable Object key, @Nullable Object value) {
        checkWritable();
        if (key == null || (key instanceof Double number && number.isNaN())) {
            throw lua.fault(key == null ? "table index is nil" : "table index is NaN");
        }
        put(key, value);
    }

    /** Adds a native function under a name, and returns this table. */
    public LuaTable define(String name, NativeFunction.Body body) {
        set(name, new NativeFunction(body));
        return this;
    }

    /** Returns {@code #}: an index whose value is not nil and whose successor's is, or zero. */
    public int length() {
        long present = array.length;
        long absent = present + 1;
        if (present > 0 && array[array.length - 1] == null) {
            absent = present;
            present = 0;
        } else if (keys.length > 0) {
            for (; getNumber((double) absent) != null; absent *= 2) {
                present = absent;
                if (2 * absent > Integer.MAX_VALUE - 2) {
                    return firstBorder();
                }
            }
        }
        while (absent - present > 1) {
            int middle = (int) ((present + absent) / 2);
            if (get(middle) == null) {
                absent = middle;
            } else {
                present = middle;
            }
        }
        return (int) present;
    }

    private int firstBorder() {
        int index = 0;
        while (get(index + 1) != null) {
            index++;
        }
        return index;
    }

    /**
     * Steps a traversal: {@code for (int at = t.next(0); at != 0; at = t.next(at))} visits each entry, for {@link #key}
     * and {@link #value}.
     */
    public int next(int position) {
        for (int at = position + 1; at <= array.length + keys.length; at++) {
            if (value(at) != null) {
                return at;
            }
        }
        return 0;
    }

    public Object key(int position) {
        return position <= array.length
                ? Double.valueOf(position)
                : Objects.requireNonNull(keys[position - array.length - 1]);
    }

    public @Nullable Object value(int position) {
        return position <= array.length ? array[position - 1] : values[position - array.length - 1];
    }

    /** Returns where a traversal stands at a key, and zero for nil. */
    public int position(@Nullable Object key) {
        if (key == null) {
            return 0;
        }
        int index = arrayIndex(key);
        if (index > 0 && index <= array.length) {
            return index;
        }
        int slot = find(key);
        if (slot == END) {
            throw lua.fault("invalid key to 'next'");
        }
        return array.length + slot + 1;
    }

    /** Makes the array at least this long, as a constructor does for its values. */
    void reserve(int sequence) {
        if (sequence > array.length) {
            resize(sequence, keys.length);
        }
    }

    void checkWritable() {
        if (readOnly) {
            throw lua.fault("Attempt to modify a readonly table");
        }
    }

    static int hash(String text) {
        int hash = text.length();
        for (int i = text.length() - 1; i >= 0; i--) {
            hash ^= (hash << 5) + (hash >>> 2) + text.charAt(i);
        }
        return hash;
    }

    private int home(Object key) {
        int mask = keys.length - 1;
        if (key instanceof String text) {
            return hash(text) & mask;
        } else if (key instanceof Double number) {
            return home(number.doubleValue());
        } else if (key instanceof Boolean flag) {
            return flag ? 1 & mask : 0;
        }
        return System.identityHashCode(key) & mask;
    }

    private int home(double key) {
        long bits = key == 0 ? 0 : Double.doubleToRawLongBits(key);
        return Integer.remainderUnsigned((int) bits + (int) (bits >>> 32), (keys.length - 1) | 1);
    }

    private int find(Object key) {
        if (key instanceof Double number) {
            return find(number.doubleValue());
        }
        return keys.length == 0 ? END : find(key, home(key));
    }

    private int find(Object key, int home) {
        int slot = home;
        while (slot != END && !key.equals(keys[slot])) {
            slot = links[slot];
        }
        return slot;
    }

    private int find(double key) {
        int slot = keys.length == 0 ? END : home(key);
        while (slot != END && !(keys[slot] instanceof Double number && number == key)) {
            slot = links[slot];
        }
        return slot;
    }

    private @Nullable Object valueAt(int slot) {
        return slot == END ? null : values[slot];
    }

    /** Returns a key as an index that an array could have, or zero. */
    private static int arrayIndex(@Nullable Object key) {
        if (key instanceof Double number && number > 0 && number <= 1 << LONGEST_ARRAY_BITS) {
            return number.intValue() == number ? number.intValue() : 0;
        }
        return 0;
    }

    private void put(Object key, @Nullable Object value) {
        int index = arrayIndex(key);
        if (index > 0 && index <= array.length) {
            array[index - 1] = value;
            return;
        }
        int slot = find(key);
        if (slot == END) {
            slot = claim(key);
        }
        if (slot == END) {
            grow(key);
            put(key, value);
        } else {
            values[slot] = value;
        }
    }

    /** Gives a new key a slot, unless all are taken. A key that sits in another's home makes way. */
    private int claim(Object key) {
        if (keys.length == 0) {
            return END;
        }
        int slot = home(key);
        if (values[slot] != null) {
            do {
                freeBelow--;
            } while (freeBelow >= 0 && keys[freeBelow] != null);
            if (freeBelow < 0) {
                freeBelow = 0;
                return END;
            }
            int occupantsHome = home(Objects.requireNonNull(keys[slot]));
            if (occupantsHome == slot) {
                links[freeBelow] = links[slot];
                links[slot] = freeBelow;
                slot = freeBelow;
            } else {
                relocate(slot, freeBelow, occupantsHome);
            }
        }
        keys[slot] = key;
        return slot;
    }

    private void relocate(int from, int to, int chain) {
        int before = chain;
        while (links[before] != from) {
            before = links[before];
        }
        links[before] = to;
        keys[to] = keys[from];
        values[to] = values[from];
        links[to] = links[from];
        links[from] = END;
    }

    /** Resizes for one more key. The array gets the greatest power of two that it would fill more than half of. */
    private void grow(Object newKey) {
        int[] indexesByBits = new int[LONGEST_ARRAY_BITS + 1];
        int total = 1;
        tally(arrayIndex(newKey), indexesByBits);
        for (int at = next(0); at != 0; at = next(at)) {
            tally(at <= array.length ? at : arrayIndex(key(at)), indexesByBits);
            total++;
        }
        int sequence = 0;
        int inSequence = 0;
        int upToHere = 0;
        for (int bits = 0; bits <= LONGEST_ARRAY_BITS; bits++) {
            upToHere += indexesByBits[bits];
            if (upToHere > (1 << bits) / 2) {
                sequence = 1 << bits;
                inSequence = upToHere;
            }
        }
        resize(sequence, total - inSequence);
    }

    private static void tally(int index, int[] indexesByBits) {
        if (index > 0 && index <= 1 << LONGEST_ARRAY_BITS) {
            indexesByBits[Integer.SIZE - Integer.numberOfLeadingZeros(index - 1)]++;
        }
    }

    private void resize(int sequence, int others) {
        lua.allocate(bytes(sequence, others));
        @Nullable Object[] oldArray = array;
        @Nullable Object[] oldKeys = keys;
        @Nullable Object[] oldValues = values;
        @Nullable Object[] newArray = sequence == array.length ? array : Arrays.copyOf(array, sequence);
        newSlots(others);
        array = newArray;
        for (int i = sequence; i < oldArray.length; i++) {
            if (oldArray[i] != null) {
                put(i + 1.0, oldArray[i]);
            }
        }
        for (int i = oldKeys.length - 1; i >= 0; i--) {
            if (oldValues[i] != null) {
                put(Objects.requireNonNull(oldKeys[i]), oldValues[i]);
            }
        }
    }

    private void newSlots(int least) {
        int size = least <= 1 ? least : Integer.highestOneBit(least - 1) << 1;
        // All three are made before any is set, so that a full heap leaves the table whole.
        @Nullable Object[] newKeys = size == 0 ? NONE : new Object[size];
        @Nullable Object[] newValues = size == 0 ? NONE : new Object[size];
        links = size == 0 ? NO_LINKS : new int[size];
        keys = newKeys;
        values = newValues;
        Arrays.fill(links, END);
        freeBelow = size;
    }

    @Override
    void measure(Memory.Walk walk) {
        walk.add(3L * Memory.OBJECT_BYTES + 4L * array.length + 12L * keys.length);
        walk.visit(metatable);
        walk.visitAll(array);
        walk.visitAll(keys);
        walk.visitAll(values);
    }
}
