package io.github.embeddedredis.internal.propagation;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Hands every change to the sinks as commands whose result depends on neither time nor chance.
 *
 * <p>A step is what no client can see the middle of: a command, with all that it runs. Its commands go out when it ends.
 * A command that changed something stands for itself, unless it gave commands in its place or ran others.
 */
public final class Propagation {
    /** Why the server deletes a key of its own accord. A parameter for each chooses {@code DEL} or {@code UNLINK}. */
    public enum Cause {
        EXPIRY("lazyfree-lazy-expire"),
        EVICTION("lazyfree-lazy-eviction"),
        SIDE_EFFECT("lazyfree-lazy-server-del");

        private final String parameter;

        Cause(String parameter) {
            this.parameter = parameter;
        }
    }

    private static final long NEVER_SENT = Long.MAX_VALUE;

    private final Config config;
    private final List<Feed> feeds = new ArrayList<>(0);
    private @Nullable Effects effects;
    private int attached;
    private int chosen = Target.ALL;
    private int depth;
    private boolean replaced;
    private long steps;
    private boolean abandoned;

    public Propagation(Config config) {
        this.config = config;
    }

    /** Starts a new stream, which takes the place of the target's present one. Call it between steps. */
    public void attach(Target target, Sink sink) {
        detach(target);
        feeds.add(new Feed(target, sink));
        attached |= target.mask();
    }

    public void detach(Target target) {
        feeds.removeIf(feed -> feed.target() == target);
        attached &= ~target.mask();
    }

    /** Lets a stream begin anew, as in another file: the next command says which database it is for. */
    public void restart(Target target) {
        feeds.stream().filter(feed -> feed.target() == target).forEach(Feed::restart);
    }

    /** Lets the sinks keep what they have been sent. Returns an error if a reply must not confirm that step. */
    public @Nullable String commit(long step) {
        String error = step == NEVER_SENT ? "ERR the server is stopping" : null;
        for (int i = 0; i < feeds.size(); i++) {
            String refusal = feeds.get(i).sink().commit(step);
            error = error == null ? refusal : error;
        }
        return error;
    }

    /** Whether the running step has made changes that no client may hear of yet. */
    public boolean owesStrictSink() {
        return (abandoned || hasEffects())
                && feeds.stream().anyMatch(feed -> feed.sink().isStrict());
    }

    /** A stop has cut the running step short. Half a step must not be kept, and so neither can any that follows it. */
    public void abandon() {
        abandoned |= hasEffects();
    }

    public boolean isAbandoned() {
        return abandoned;
    }

    /** Returns the place of the step that has just ended. */
    public long lastStep() {
        return abandoned ? NEVER_SENT : steps;
    }

    /** Returns where that step ends in the replicas' stream. */
    public long replicationOffset() {
        long offset = 0;
        for (int i = 0; i < feeds.size(); i++) {
            offset = Math.max(offset, feeds.get(i).sink().offset());
        }
        return offset;
    }

    /** Whether anything listens, for a handler whose rewrite takes work to prepare. */
    public boolean isActive() {
        return attached != 0;
    }

    /** Whether the running command is only a part of its step. */
    public boolean isNested() {
        return depth > 1;
    }

    /** Counts the steps that have gone to a sink, and so is a place in the stream. */
    public long steps() {
        return steps;
    }

    /** Begins a command, or other work whose changes belong together. */
    public void enter() {
        depth++;
        replaced = false;
    }

    /** Says that the command that is about to leave has changed something. */
    public void changedBy(Database database, CommandSpec command, Request request) {
        if (isActive() && !replaced && command.isWrite()) {
            changedAnyway(database, command, request);
        }
    }

    /** Ends what {@link #enter} began, and tells whether that sent anything. */
    public boolean leave() {
        // The command around this one, if any, is told by its parts.
        replaced = true;
        return --depth == 0 && send();
    }

    /** Begins a command that goes out in place of the running one. There may be several. */
    public Rewrite rewrite(Database database) {
        replaced = true;
        return begin(database, chosen);
    }

    /** Passes on the running command, even if it has changed nothing or is no write. */
    public void changedAnyway(Database database, CommandSpec command, Request request) {
        if (!isActive()) {
            return;
        }
        // Whoever replays it need not have the same rename-command lines.
        String name = command.isSubcommand()
                ? command.name().substring(0, command.name().indexOf('|'))
                : command.name();
        Rewrite rewrite = rewrite(database);
        (request.get(0).is(name) ? rewrite.add(request.get(0)) : rewrite.add(name)).add(request, 1, request.count());
    }

    /** Passes on a command that changes no data, but has its effect on replicas too. */
    public void tellReplicas(Database database, Request request, int firstWord) {
        begin(database, chosen & Target.REPLICAS.mask()).add(request, firstWord, request.count());
    }

    /** For a command that only finds expired keys here and there. In a cluster, one transaction could not name them all. */
    public void needsNoTransaction() {
        if (isActive() && depth == 1) {
            effects().loosen();
        }
    }

    /** Chooses the targets of the commands that follow, as a mask. What expires still goes to all. */
    public void choose(int targets) {
        chosen = targets;
    }

    /** Puts the deletion of a key in place of the running command. */
    public void deleted(Database database, Slice key, Cause cause) {
        if (isActive()) {
            rewrite(database).add(deletion(cause)).add(key);
        }
    }

    /** Reports a key that has expired or was evicted, whether a command is running or not. */
    public void lost(Database database, Slice key, Cause cause) {
        if (isActive()) {
            begin(database, Target.ALL).add(deletion(cause)).add(key);
            sendIfAlone();
        }
    }

    public void fieldExpired(Database database, Slice key, Slice field) {
        begin(database, Target.ALL).add("HDEL").add(key).add(field);
        sendIfAlone();
    }

    /** Says that the data have changed in a way that no command tells. The sinks hear of it when the step ends. */
    public void diverge() {
        if (isActive()) {
            effects().spoil();
            sendIfAlone();
        }
    }

    private String deletion(Cause cause) {
        return config.setting(cause.parameter).isYes() ? "UNLINK" : "DEL";
    }

    private Rewrite begin(Database database, int targets) {
        return (targets & attached) == 0 ? Rewrite.NOWHERE : effects().begin(database.index(), targets);
    }

    private Effects effects() {
        if (effects == null) {
            effects = new Effects();
        }
        return effects;
    }

    private void sendIfAlone() {
        if (depth == 0) {
            send();
        }
    }

    private boolean hasEffects() {
        return effects != null && (effects.count() > 0 || effects.isSpoiled());
    }

    private boolean send() {
        if (effects == null) {
            return false;
        }
        if (!hasEffects()) {
            effects.clear();
            return false;
        }
        steps++;
        try {
            for (int i = 0; i < feeds.size() && !abandoned; i++) {
                feeds.get(i).send(effects);
            }
        } finally {
            effects.clear();
        }
        return true;
    }
}
