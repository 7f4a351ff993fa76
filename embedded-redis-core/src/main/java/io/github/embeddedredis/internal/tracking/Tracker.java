package io.github.embeddedredis.internal.tracking;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Collection;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** One client's tracking: its options, and the way by which invalidations reach it. */
public final class Tracker {
    /** Which keys a client hears of. */
    public enum Mode {
        /** Those that it has read. */
        DEFAULT,
        /** Those that it has read after {@code CLIENT CACHING YES}. */
        OPTIN,
        /** Those that it has read, unless after {@code CLIENT CACHING NO}. */
        OPTOUT,
        /** All with one of its prefixes. */
        BCAST
    }

    private final Client client;
    private final NavigableSet<Slice> prefixes = new TreeSet<>();
    private Mode mode = Mode.DEFAULT;
    private boolean noLoop;
    private @Nullable Client redirect;
    private boolean broken;

    Tracker(Client client) {
        this.client = client;
    }

    void configure(Mode newMode, boolean newNoLoop, @Nullable Client newRedirect) {
        mode = newMode;
        noLoop = newNoLoop;
        redirect = newRedirect;
        broken = false;
    }

    Client client() {
        return client;
    }

    public Mode mode() {
        return mode;
    }

    /** Whether it is spared the invalidations that its own commands cause. */
    public boolean isNoLoop() {
        return noLoop;
    }

    /** Returns the id of the client that gets its messages, or zero if it gets them itself. */
    public long redirectId() {
        return redirect == null ? 0 : redirect.id();
    }

    /** Whether a message was lost, because the client that should get it has gone. */
    public boolean isBroken() {
        return broken;
    }

    public NavigableSet<Slice> prefixes() {
        return prefixes;
    }

    /** Whether the keys that the running command reads are to be remembered. */
    boolean wantsReads() {
        return switch (mode) {
            case DEFAULT -> true;
            case OPTIN -> client.hasCachingChoice();
            case OPTOUT -> !client.hasCachingChoice();
            case BCAST -> false;
        };
    }

    /** Sends the keys, or null for all of them. RESP2 can carry that only as a message to another, subscribed client. */
    void invalidate(@Nullable Collection<Slice> keys) {
        if (redirect != null && redirect.isClosing()) {
            broken = true;
            if (client.isResp3()) {
                ReplyWriter notice = client.beginMessage();
                notice.push(2);
                notice.field("tracking-redir-broken").integer(redirect.id());
            }
            return;
        }
        Client receiver = redirect == null ? client : redirect;
        if (!receiver.isResp3() && (redirect == null || !receiver.isSubscriber())) {
            return;
        }
        ReplyWriter message = receiver.beginMessage();
        if (receiver.isResp3()) {
            message.push(2);
            message.bulk("invalidate");
        } else {
            message.push(3);
            message.bulk("message");
            message.bulk("__redis__:invalidate");
        }
        if (keys == null) {
            message.nil();
        } else {
            message.bulks(keys);
        }
    }
}
