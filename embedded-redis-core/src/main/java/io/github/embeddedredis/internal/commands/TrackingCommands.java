package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.tracking.Tracker;
import io.github.embeddedredis.internal.tracking.Tracking;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The subcommands of {@code CLIENT} for client-side caching. */
record TrackingCommands(Clients clients, Tracking tracking) {
    private static final String DISABLE_FIRST =
            " before disabling tracking for this client, and then re-enabling it with a different mode.";

    /** CLIENT TRACKING ON | OFF [REDIRECT id] [PREFIX prefix ...] [BCAST] [OPTIN] [OPTOUT] [NOLOOP] */
    void track(Call call) {
        Client redirect = null;
        List<Slice> prefixes = new ArrayList<>();
        Set<String> options = new HashSet<>();
        for (int i = 3; i < call.argc(); i++) {
            String option = call.arg(i).keyword();
            if (option.equals("redirect") && i + 1 < call.argc()) {
                if (redirect != null) {
                    throw CommandError.err("A client can only redirect to a single other client");
                }
                redirect = clients.find(call.longArg(++i));
                if (redirect == null) {
                    throw CommandError.err("The client ID you want redirect to does not exist");
                }
            } else if (option.equals("prefix") && i + 1 < call.argc()) {
                prefixes.add(call.arg(++i));
            } else if (Set.of("bcast", "optin", "optout", "noloop").contains(option)) {
                options.add(option);
            } else {
                throw CommandError.syntax();
            }
        }
        if (!ClientCommands.isOn(call.arg(2))) {
            tracking.stop(call.client());
        } else if (!prefixes.isEmpty() && !options.contains("bcast")) {
            throw CommandError.err("PREFIX option requires BCAST mode to be enabled");
        } else {
            Tracker.Mode mode = mode(options, tracking.of(call.client()));
            tracking.start(call.client(), mode, options.contains("noloop"), redirect, prefixes);
        }
        call.reply().ok();
    }

    private static Tracker.Mode mode(Set<String> options, @Nullable Tracker current) {
        boolean bcast = options.contains("bcast");
        boolean optIn = options.contains("optin");
        boolean optOut = options.contains("optout");
        if (current != null && bcast != (current.mode() == Tracker.Mode.BCAST)) {
            throw CommandError.err("You can't switch BCAST mode on/off" + DISABLE_FIRST);
        }
        if (bcast && (optIn || optOut)) {
            throw CommandError.err("OPTIN and OPTOUT are not compatible with BCAST");
        }
        if (optIn && optOut) {
            throw CommandError.err("You can't specify both OPTIN mode and OPTOUT mode");
        }
        if (!optIn && !optOut) {
            return bcast ? Tracker.Mode.BCAST : Tracker.Mode.DEFAULT;
        }
        if (current != null && current.mode() == (optIn ? Tracker.Mode.OPTOUT : Tracker.Mode.OPTIN)) {
            throw CommandError.err("You can't switch OPTIN/OPTOUT mode" + DISABLE_FIRST);
        }
        return optIn ? Tracker.Mode.OPTIN : Tracker.Mode.OPTOUT;
    }

    /** CLIENT CACHING YES | NO */
    void caching(Call call) {
        Tracker tracker = tracking.of(call.client());
        if (tracker == null) {
            throw CommandError.err("CLIENT CACHING can be called only when the client is in tracking mode with OPTIN "
                    + "or OPTOUT mode enabled");
        }
        boolean yes = call.arg(2).is("yes");
        if (!yes && !call.arg(2).is("no")) {
            throw CommandError.syntax();
        }
        Tracker.Mode needed = yes ? Tracker.Mode.OPTIN : Tracker.Mode.OPTOUT;
        if (tracker.mode() != needed) {
            throw CommandError.err("CLIENT CACHING " + (yes ? "YES" : "NO")
                    + " is only valid when tracking is enabled in " + needed + " mode.");
        }
        call.client().setCachingChoice(true);
        call.reply().ok();
    }

    /** CLIENT GETREDIR */
    void getredir(Call call) {
        Tracker tracker = tracking.of(call.client());
        call.reply().integer(tracker == null ? -1 : tracker.redirectId());
    }

    /** CLIENT TRACKINGINFO */
    void trackinginfo(Call call) {
        Tracker tracker = tracking.of(call.client());
        List<String> flags = tracker == null ? List.of("off") : flags(tracker, call.client());
        ReplyWriter reply = call.reply();
        reply.map(3);
        reply.field("flags").set(flags.size());
        flags.forEach(reply::bulk);
        reply.bulk("redirect");
        getredir(call);
        reply.field("prefixes").bulks(tracker == null ? List.of() : tracker.prefixes());
    }

    private static List<String> flags(Tracker tracker, Client client) {
        List<String> flags = new ArrayList<>(List.of("on"));
        if (tracker.mode() != Tracker.Mode.DEFAULT) {
            flags.add(tracker.mode().name().toLowerCase(Locale.ROOT));
        }
        if (client.hasCachingChoice() && tracker.mode() != Tracker.Mode.DEFAULT) {
            flags.add(tracker.mode() == Tracker.Mode.OPTIN ? "caching-yes" : "caching-no");
        }
        if (tracker.isNoLoop()) {
            flags.add("noloop");
        }
        if (tracker.isBroken()) {
            flags.add("broken_redirect");
        }
        return flags;
    }
}
