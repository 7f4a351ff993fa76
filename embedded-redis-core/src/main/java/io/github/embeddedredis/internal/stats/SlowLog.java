package io.github.embeddedredis.internal.stats;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;

/** The latest slow commands, newest first. */
public final class SlowLog {
    /** One command, with its time in Unix seconds, its duration, and its client's address and name. */
    public record Entry(long id, long seconds, long micros, List<Slice> arguments, String address, String name) {}

    private static final int MAX_ARGUMENTS = 32;
    private static final int MAX_LENGTH = 128;
    // Up to 4 KB each, so a huge slowlog-max-len could otherwise fill the host's heap.
    private static final long ENTRY_BYTES = 8192;

    private final ArrayDeque<Entry> entries = new ArrayDeque<>();
    private final Setting maxLength;
    private final long mostEntries;
    private long nextId;

    SlowLog(Config config, long heapBytes) {
        this.maxLength = config.setting("slowlog-max-len");
        this.mostEntries = Math.max(1024, heapBytes / 16 / ENTRY_BYTES);
    }

    void add(Client client, List<Slice> arguments, long nowMillis, long micros) {
        if (maxLength.number() > 0) {
            String address = client.transport().remoteAddress();
            String name = Text.cut(client.name(), Client.LOGGED_LABEL);
            entries.addFirst(new Entry(nextId++, nowMillis / 1000, micros, shorten(arguments), address, name));
        }
        while (entries.size() > Math.min(maxLength.number(), mostEntries)) {
            entries.removeLast();
        }
    }

    private static List<Slice> shorten(List<Slice> arguments) {
        int kept = arguments.size() > MAX_ARGUMENTS ? MAX_ARGUMENTS - 1 : arguments.size();
        List<Slice> shortened = new ArrayList<>();
        for (Slice argument : arguments.subList(0, kept)) {
            int over = argument.length() - MAX_LENGTH;
            shortened.add(
                    over > 0
                            ? Slice.of(argument.sub(0, MAX_LENGTH) + "... (" + over + " more bytes)")
                            : argument.copy());
        }
        if (kept < arguments.size()) {
            shortened.add(Slice.of("... (" + (arguments.size() - kept) + " more arguments)"));
        }
        return shortened;
    }

    public Collection<Entry> entries() {
        return Collections.unmodifiableCollection(entries);
    }

    public void clear() {
        entries.clear();
    }
}
