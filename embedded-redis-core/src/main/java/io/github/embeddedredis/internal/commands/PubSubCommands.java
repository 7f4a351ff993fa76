package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.cluster.Router;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.pubsub.PubSub;
import io.github.embeddedredis.internal.pubsub.Subscriptions;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The commands that subscribe, publish, and list subscriptions. */
final class PubSubCommands implements Family {
    private final PubSub pubsub;

    PubSubCommands(PubSub pubsub) {
        this.pubsub = pubsub;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "subscribe" -> call -> subscribe(call, pubsub.channels());
            case "psubscribe" -> call -> subscribe(call, pubsub.patterns());
            case "ssubscribe" -> call -> subscribe(call, pubsub.shardChannels());
            case "unsubscribe" -> call -> unsubscribe(call, pubsub.channels());
            case "punsubscribe" -> call -> unsubscribe(call, pubsub.patterns());
            case "sunsubscribe" -> call -> unsubscribe(call, pubsub.shardChannels());
            case "publish" -> call -> published(call, pubsub.publish(call.arg(1), call.arg(2)));
            case "spublish" -> call -> published(call, pubsub.publishToShard(call.arg(1), call.arg(2)));
            case "pubsub|channels" -> call -> channels(call, pubsub.channels());
            case "pubsub|shardchannels" -> call -> channels(call, pubsub.shardChannels());
            case "pubsub|numsub" -> call -> numsub(call, pubsub.channels());
            case "pubsub|shardnumsub" -> call -> numsub(call, pubsub.shardChannels());
            case "pubsub|numpat" ->
                call -> call.reply().integer(pubsub.patterns().names().size());
            default -> null;
        };
    }

    /** In a cluster the other nodes hear of it directly, and not by replication. Only this node's receivers count. */
    private static void published(Call call, long receivers) {
        Router router = call.router();
        if (router == null) {
            call.propagation().tellReplicas(call.db(), call.request(), 0);
        } else {
            router.node()
                    .broadcast(call.arg(1), call.arg(2), call.command().name().equals("spublish"));
        }
        call.reply().integer(receivers);
    }

    /** SUBSCRIBE channel [channel ...], PSUBSCRIBE and SSUBSCRIBE */
    private void subscribe(Call call, Subscriptions kind) {
        String name = call.command().name().toUpperCase(Locale.ROOT);
        call.requireConnection();
        if (kind == pubsub.shardChannels() && !call.canBlock()) {
            throw CommandError.err(name + " isn't allowed for a DENY BLOCKING client");
        }
        kind.reserve(call.client(), call.args(1));
        for (Slice channel : call.args(1)) {
            kind.add(call.client(), channel);
            acknowledge(call, kind, channel);
        }
    }

    /** UNSUBSCRIBE [channel ...], PUNSUBSCRIBE and SUNSUBSCRIBE */
    private void unsubscribe(Call call, Subscriptions kind) {
        List<Slice> channels = call.argc() > 1 ? call.args(1) : kind.of(call.client());
        for (Slice channel : channels) {
            kind.remove(call.client(), channel);
            acknowledge(call, kind, channel);
        }
        if (channels.isEmpty()) {
            acknowledge(call, kind, null);
        }
    }

    /** Channels and patterns are counted together, and shard channels apart. */
    private void acknowledge(Call call, Subscriptions kind, @Nullable Slice channel) {
        Client client = call.client();
        ReplyWriter reply = client.pushes();
        reply.push(3);
        reply.bulk(call.command().name());
        reply.bulkOrNil(channel);
        reply.integer(
                kind == pubsub.shardChannels()
                        ? kind.count(client)
                        : (long) pubsub.channels().count(client)
                                + pubsub.patterns().count(client));
    }

    /** PUBSUB CHANNELS [pattern], and SHARDCHANNELS */
    private static void channels(Call call, Subscriptions kind) {
        if (call.argc() > 3) {
            throw Help.badSubcommand(call);
        }
        call.reply()
                .bulks(kind.names().stream()
                        .filter(name -> call.argc() == 2 || Glob.matches(call.arg(2), name))
                        .toList());
    }

    /** PUBSUB NUMSUB [channel ...], and SHARDNUMSUB */
    private static void numsub(Call call, Subscriptions kind) {
        call.reply().array(2L * (call.argc() - 2));
        for (Slice channel : call.args(2)) {
            call.reply().bulk(channel);
            call.reply().integer(kind.subscribers(channel).size());
        }
    }
}
