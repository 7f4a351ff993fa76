package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.config.Setting;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;

/** The latest denials, newest first, as {@code ACL LOG} shows them. One that repeats a recent one is counted with it. */
public final class AccessLog {
    private static final int RECENT_ENTRIES = 10;
    private static final long RECENT_MILLIS = 60_000;

    /**
     * What makes two denials the same.
     *
     * @param reason what kind of thing was forbidden
     * @param context {@code toplevel}, {@code multi} or {@code lua}
     * @param object the command, key or channel
     * @param username who asked, or whom a client claimed to be
     */
    public record Event(Denial.Reason reason, String context, String object, String username) {}

    /** An event, how often it happened, and the client to which it happened last. */
    public record Entry(long id, Event event, long count, long createdAt, long updatedAt, String client) {}

    private final Deque<Entry> entries = new ArrayDeque<>();
    private final Setting maxLength;
    private long nextId;

    public AccessLog(Setting maxLength) {
        this.maxLength = maxLength;
    }

    public void add(Event event, String client, long now) {
        if (maxLength.number() == 0) {
            clear();
            return;
        }
        Iterator<Entry> recent = entries.iterator();
        for (int i = 0; i < RECENT_ENTRIES && recent.hasNext(); i++) {
            Entry entry = recent.next();
            if (entry.event().equals(event) && Math.abs(now - entry.updatedAt()) <= RECENT_MILLIS) {
                recent.remove();
                entries.addFirst(new Entry(entry.id(), event, entry.count() + 1, entry.createdAt(), now, client));
                return;
            }
        }
        entries.addFirst(new Entry(nextId++, event, 1, now, now, client));
        while (entries.size() > maxLength.number()) {
            entries.removeLast();
        }
    }

    public List<Entry> latest(long count) {
        return entries.stream().limit(Math.max(0, count)).toList();
    }

    public void clear() {
        entries.clear();
    }
}
