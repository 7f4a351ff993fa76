package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.struct.DeadlineHeap;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.struct.Node;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ExpiringHash;
import io.github.embeddedredis.internal.value.StringValue;
import io.github.embeddedredis.internal.value.Value;
import org.jspecify.annotations.Nullable;

/**
 * A key and what it holds. A short string is the node's tail, so that it shares the key's array: with compressed
 * references, a key of 14 bytes and a value of 32 take this 32-byte object and a 64-byte array.
 */
public final class Entry extends Node implements DeadlineHeap.Member {
    private static final int EMBSTR_LIMIT = 44;

    // Null or the TextMark when the value is the tail.
    private @Nullable Value value;
    // The lowest bit is the mark of KeyspaceCut, since another field would make every key 8 bytes larger.
    private int slot = DeadlineHeap.NONE << 1;

    Entry(Slice key, Slice string) {
        super(key, string.length() <= MAX_TAIL ? string : Slice.empty());
        value = string.length() <= MAX_TAIL ? null : new StringValue(string.toBytes());
    }

    Entry(Slice key, Value value) {
        super(key);
        this.value = value;
    }

    /** Returns an entry that is in no database yet, with a copy of the string. */
    public static Entry of(Slice key, Slice string) {
        return new Entry(key, string);
    }

    /** Returns an entry that is in no database yet. */
    public static Entry of(Slice key, Value value) {
        return new Entry(key, value);
    }

    /** Returns an entry with another key and this value, or a copy of the value. */
    Entry withKey(Slice key, boolean copy) {
        Entry entry = new Entry(key, tail());
        entry.value = value != null && copy ? value.copy() : value;
        return entry;
    }

    public String type() {
        return value == null ? "string" : value.type();
    }

    public String encoding() {
        if (value != null) {
            return value.encoding();
        }
        if (Numbers.isLong(tail())) {
            return "int";
        }
        return tailLength() <= EMBSTR_LIMIT ? "embstr" : "raw";
    }

    public boolean isString() {
        return isTail() || value instanceof StringValue;
    }

    public boolean is(Class<? extends Value> type) {
        return type.isInstance(value);
    }

    /** Returns the collection, or throws {@code WRONGTYPE}. */
    public <V extends Value> V as(Class<V> type) {
        if (value == null || !type.isInstance(value)) {
            throw CommandError.wrongType();
        }
        return type.cast(value);
    }

    /** Returns a view of the string that is valid until it changes, or throws {@code WRONGTYPE}. */
    public Slice string() {
        if (isTail()) {
            return tail();
        }
        StringValue string = as(StringValue.class);
        return new Slice(string.array(), 0, string.length());
    }

    /** Replies with the string without allocating a view, or throws {@code WRONGTYPE}. */
    public void replyString(ReplyWriter reply) {
        if (isTail()) {
            reply.bulk(bytes(), keyLength(), tailLength());
        } else {
            StringValue string = as(StringValue.class);
            reply.bulk(string.array(), 0, string.length());
        }
    }

    /** Returns the string in a form that can be edited in place, or throws {@code WRONGTYPE}. */
    StringValue editableString() {
        if (isTail()) {
            setValue(new StringValue(tail().toBytes()));
        }
        return as(StringValue.class);
    }

    /** Replaces what the key holds with a copy of the bytes. The expiry stays. */
    void setString(Slice string) {
        if (string.length() > MAX_TAIL) {
            setValue(new StringValue(string.toBytes()));
        } else {
            setTail(string);
            release();
            value = null;
        }
    }

    /** Keeps the present string from having the encoding {@code int}, whatever it spells. */
    public void markAsText() {
        if (value == null && Numbers.isLong(tail())) {
            value = TextMark.INSTANCE;
        }
    }

    private boolean isTail() {
        return value == null || value instanceof TextMark;
    }

    void setValue(Value newValue) {
        setTail(Slice.empty());
        release();
        value = newValue;
    }

    /** Lets go of the value, so that neither its size nor the deadlines of its fields concern this key any longer. */
    void release() {
        Value held = held();
        if (held != null) {
            held.discharge();
        }
        if (value instanceof ExpiringHash hash) {
            hash.setAlarm(null);
        }
    }

    /** Counts the value at its present size. */
    void charge() {
        Value held = held();
        if (held != null) {
            held.recharge();
        }
    }

    /** Returns the value, unless that is the tail. */
    public @Nullable Value held() {
        return isTail() ? null : value;
    }

    /** Counts the value as it was when it was last charged. */
    @Override
    public long footprint() {
        return HeapSize.object(3, 8) + HeapSize.array(bytes().length) + (value == null ? 0 : value.charged());
    }

    /** Returns the bits that {@link KeyUse} keeps here. */
    int use() {
        return spareBits();
    }

    void setUse(int bits) {
        setSpareBits(bits);
    }

    @Override
    public int slot() {
        return slot >> 1;
    }

    @Override
    public void setSlot(int slot) {
        this.slot = (slot << 1) | mark();
    }

    int mark() {
        return slot & 1;
    }

    void setMark(int mark) {
        slot = (slot & ~1) | mark;
    }
}
