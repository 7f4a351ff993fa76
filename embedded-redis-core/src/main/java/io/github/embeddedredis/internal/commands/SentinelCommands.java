package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.commands.SentinelView.Watched;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.Objects;

/** {@code SENTINEL}, and the commands that a Sentinel answers in its own way. */
public record SentinelCommands(SentinelView view) implements Handler {
    @Override
    public void handle(Call call) {
        SentinelReports reports = new SentinelReports(view, call.client());
        ReplyWriter reply = call.reply();
        switch (call.command().name()) {
            case "role" -> {
                reply.array(2);
                reply.bulk("sentinel");
                reply.bulks(List.of(Slice.of(view.masterName())));
            }
            case "publish" ->
                throw call.arg(1).toString().equals("__sentinel__:hello")
                        ? fixed("gossip")
                        : CommandError.err("Only HELLO messages are accepted by Sentinel instances.");
            case "sentinel|get-master-addr-by-name" -> address(call);
            case "sentinel|masters" -> {
                reply.array(1);
                reports.master(reply);
            }
            case "sentinel|master" -> reports.master(replyIfKnown(call));
            case "sentinel|replicas", "sentinel|slaves" -> reports.replicas(replyIfKnown(call));
            case "sentinel|sentinels" -> reports.sentinels(replyIfKnown(call));
            case "sentinel|ckquorum" -> replyIfKnown(call).status(quorum(reports.usableSentinels()));
            case "sentinel|failover" -> {
                replyIfKnown(call);
                view.failOver();
                reply.ok();
            }
            case "sentinel|is-master-down-by-addr" -> isMasterDown(call);
            case "sentinel|myid" -> reply.bulk(view.myId());
            case "sentinel|pending-scripts" -> reply.array(0);
            // It makes a Sentinel find the nodes anew, and this one always knows them as they are.
            case "sentinel|reset" -> reply.integer(Glob.matches(call.arg(2), Slice.of(view.masterName())));
            case "sentinel|help" -> Help.reply(call, subcommands(call));
            default -> throw fixed("'" + call.command().name() + "'");
        }
    }

    private static CommandError fixed(String what) {
        return CommandError.err(what + " is not supported: this Sentinel is a test fixture, whose setup is fixed");
    }

    private static List<String> subcommands(Call call) {
        return Objects.requireNonNull(call.table().find(Slice.of("sentinel"))).subcommands().stream()
                .map(spec -> spec.name().substring(spec.name().indexOf('|') + 1))
                .toList();
    }

    private boolean namesMaster(Call call) {
        return call.arg(2).toString().equals(view.masterName());
    }

    private ReplyWriter replyIfKnown(Call call) {
        if (!namesMaster(call)) {
            throw CommandError.err("No such master with that name");
        }
        return call.reply();
    }

    /** SENTINEL GET-MASTER-ADDR-BY-NAME name */
    private void address(Call call) {
        if (namesMaster(call)) {
            Watched master = view.master(call.client());
            call.reply().bulks(List.of(Slice.of(master.host()), Slice.of(Integer.toString(master.port()))));
        } else {
            call.reply().nilArray();
        }
    }

    /** SENTINEL CKQUORUM name. The quorum is always the majority. */
    private String quorum(long usable) {
        if (usable < view.quorum()) {
            throw new CommandError(
                    "NOQUORUM " + usable
                            + " usable Sentinels. Not enough available Sentinels to reach the specified quorum for this master. Not enough available Sentinels to reach the majority and authorize a failover");
        }
        return "OK " + usable + " usable Sentinels. Quorum and failover authorization can be reached";
    }

    /** SENTINEL IS-MASTER-DOWN-BY-ADDR ip port epoch runid */
    private void isMasterDown(Call call) {
        long port = call.longArg(3);
        call.longArg(4);
        if (!call.arg(5).is("*")) {
            throw fixed("an election");
        }
        Watched master = view.master(call.client());
        call.reply().array(3);
        call.reply()
                .integer(!master.up()
                        && master.port() == port
                        && call.arg(2).toString().equals(master.host()));
        call.reply().bulk("*");
        call.reply().integer(0);
    }
}
