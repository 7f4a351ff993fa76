package io.github.embeddedredis.internal.faults;

import io.github.embeddedredis.internal.command.CommandKeys;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A standing fault: what it does, to which commands, and how many more times. */
public final class FaultRule {
    /** What happens. */
    public enum Effect {
        FAIL,
        DELAY,
        DROP_REPLY,
        HANG,
        REFUSE
    }

    /**
     * Which commands a fault strikes.
     *
     * @param command a command's or subcommand's name in the table, or null for all
     * @param keys a glob pattern that one of the keys must match, or null
     * @param times how many times at most
     */
    public record Target(@Nullable String command, @Nullable Slice keys, long times) {}

    private final Effect effect;
    private final Target target;
    private final String error;
    private final long delayNanos;
    private final AtomicLong hits = new AtomicLong();

    public FaultRule(Effect effect, Target target, String error, long delayNanos) {
        this.effect = effect;
        this.target = target;
        this.error = error;
        this.delayNanos = delayNanos;
    }

    Effect effect() {
        return effect;
    }

    public String error() {
        return error;
    }

    public long delayNanos() {
        return delayNanos;
    }

    /** Any thread may ask. */
    public long hits() {
        return hits.get();
    }

    /** Tells whether the fault strikes this request, and counts it if so. */
    boolean strikes(CommandSpec command, Request request) {
        String name = target.command();
        // The nodes of a topology share one count, each from its own thread.
        return hits() < target.times()
                && (name == null
                        || name.equals(command.name())
                        || command.name().startsWith(name + "|"))
                && hasKey(command, request)
                && hits.getAndUpdate(count -> Math.min(count + 1, target.times())) < target.times();
    }

    private boolean hasKey(CommandSpec command, Request request) {
        Slice pattern = target.keys();
        if (pattern == null) {
            return true;
        }
        List<Slice> arguments =
                IntStream.range(0, request.count()).mapToObj(request::get).toList();
        return CommandKeys.of(command, arguments).stream()
                .anyMatch(key -> Glob.selects(pattern, request.get(key.position())));
    }
}
