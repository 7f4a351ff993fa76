package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.commands.SentinelCommands;
import io.github.embeddedredis.internal.commands.SentinelView;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** The Sentinels in front of a replica set. They all see the one truth at once, so they need neither pings nor votes. */
public final class Sentinels implements ReplicaSet.Overseer {
    private static final long LEARNING_MILLIS = 50;

    private final ReplicaSet set;
    private final String masterName;
    private final List<Post> posts = new ArrayList<>();
    private final AtomicLong epoch = new AtomicLong();
    private final AtomicBoolean failingOver = new AtomicBoolean();

    private Sentinels(ReplicaSet set, String masterName) {
        this.set = set;
        this.masterName = masterName;
    }

    /** Takes servers that have Sentinel's command table, and are not started yet. */
    public static void install(List<Instance> instances, ReplicaSet set, String masterName) {
        Sentinels sentinels = new Sentinels(set, masterName);
        instances.forEach(instance -> sentinels.posts.add(sentinels.new Post(instance)));
        set.oversee(sentinels);
    }

    private int majority() {
        return posts.size() / 2 + 1;
    }

    private long running() {
        return posts.stream().filter(post -> post.self.isUp()).count();
    }

    @Override
    public boolean replacesMaster() {
        return running() >= majority();
    }

    @Override
    public void started(Sibling node) {
        Sibling master = set.master();
        if (node != master) {
            announce("-sdown", tls -> describeReplica(node, master, tls));
            return;
        }
        announce("-sdown", tls -> describeMaster(master, tls));
        if (replacesMaster()) {
            announce("-odown", tls -> describeMaster(master, tls));
        }
    }

    @Override
    public void ended(Sibling node) {
        Sibling master = set.master();
        if (node != master) {
            announce("+sdown", tls -> describeReplica(node, master, tls));
            return;
        }
        failingOver.set(false);
        announce("+sdown", tls -> describeMaster(master, tls));
        long agreeing = running();
        if (agreeing >= majority()) {
            announce("+odown", tls -> describeMaster(master, tls) + " #quorum " + agreeing + "/" + majority());
        }
    }

    /** Tells the main steps of a failover, in Sentinel's order. */
    @Override
    public void switched(Sibling from, Sibling to) {
        long newEpoch = epoch.incrementAndGet();
        announce("+new-epoch", tls -> Long.toString(newEpoch));
        announce("+try-failover", tls -> describeMaster(from, tls));
        announce("+elected-leader", tls -> describeMaster(from, tls));
        announce("+selected-slave", tls -> describeReplica(to, from, tls));
        announce("+promoted-slave", tls -> describeReplica(to, from, tls));
        announce("+failover-end", tls -> describeMaster(from, tls));
        announce("+switch-master", tls -> masterName + " " + place(from, tls) + " " + place(to, tls));
        for (Sibling replica : set.replicas()) {
            announce("+slave", tls -> describeReplica(replica, to, tls));
            if (!replica.isUp()) {
                announce("+sdown", tls -> describeReplica(replica, to, tls));
            } else if (replica == from) {
                announce("+convert-to-slave", tls -> describeReplica(replica, to, tls));
            }
        }
        failingOver.set(false);
    }

    /** Jedis's pool hears of a switch on a thread of its own, and a test's next line would otherwise race with it. */
    @Override
    public void letClientsLearn() {
        if (posts.stream().anyMatch(Post::hasSubscribers)) {
            try {
                Thread.sleep(LEARNING_MILLIS);
            } catch (InterruptedException interrupt) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private String describeMaster(Sibling master, boolean tls) {
        return "master " + masterName + " " + place(master, tls);
    }

    private String describeReplica(Sibling replica, Sibling master, boolean tls) {
        return "slave " + watched(replica, tls).address() + " " + place(replica, tls) + " @ " + masterName + " "
                + place(master, tls);
    }

    private static String place(Sibling node, boolean tls) {
        SentinelView.Watched watched = watched(node, tls);
        return watched.host() + " " + watched.port();
    }

    private static SentinelView.Watched watched(Sibling node, boolean tls) {
        return watched(node, node.runId(), tls);
    }

    /** A client is sent on by the way that it came, since a node may have both kinds of port. */
    private static SentinelView.Watched watched(Sibling node, String id, boolean tls) {
        Endpoint at = node.instance().endpoint();
        return new SentinelView.Watched(
                at.host(),
                tls && at.tlsPort() != 0 ? at.tlsPort() : at.port(),
                id,
                node.isUp(),
                node.millisSinceStartOrStop());
    }

    /** Publishes an event on every running Sentinel. Its text depends on whether the subscriber uses TLS. */
    private void announce(String event, Function<Boolean, String> text) {
        for (Post post : posts) {
            if (post.self.isUp()) {
                post.self.post(() -> post.publish(event, text));
            }
        }
    }

    /** One Sentinel. */
    private final class Post implements SentinelView, Sibling.Watcher {
        private final Sibling self;
        private final String id;

        Post(Instance instance) {
            this.self = Sibling.of(instance);
            this.id = instance.durable().entropy().nextId();
            self.watchWith(this);
            Additions additions = instance.durable().additions();
            SentinelCommands handler = new SentinelCommands(this);
            additions.table().all().stream()
                    .filter(command -> command.family().equals("added"))
                    .forEach(command -> additions.handlers().put(command, handler));
        }

        private boolean usesTls(Client client) {
            return client.transport()
                    .localAddress()
                    .endsWith(":" + self.instance().endpoint().tlsPort());
        }

        void publish(String event, Function<Boolean, String> text) {
            self.run().pubsub().publish(Slice.of(event), subscriber -> Slice.of(text.apply(usesTls(subscriber))));
        }

        /** The answer comes after the events so far were published. */
        boolean hasSubscribers() {
            return self.ask(
                            false,
                            LEARNING_MILLIS,
                            () -> self.run().sockets().clients().all().stream().anyMatch(Client::isSubscriber))
                    .orElse(false);
        }

        private void announceSelf(String event) {
            Sibling master = set.master();
            announce(
                    event,
                    tls -> "sentinel " + id + " " + place(self, tls) + " @ " + masterName + " " + place(master, tls));
        }

        @Override
        public void starting(Sibling node) {
            announceSelf("-sdown");
            // The master may have stopped while there was no majority to replace it.
            if (!set.master().isUp() && replacesMaster()) {
                set.candidate().ifPresent(to -> set.beginFailover(to, () -> {}));
            }
        }

        @Override
        public void ending(Sibling node) {
            announceSelf("+sdown");
        }

        @Override
        public void roleChanged(Sibling node) {
            // A Sentinel has no command that would do it.
        }

        @Override
        public String myId() {
            return id;
        }

        @Override
        public String masterName() {
            return masterName;
        }

        @Override
        public int quorum() {
            return majority();
        }

        @Override
        public long epoch() {
            return epoch.get();
        }

        @Override
        public Watched master(Client asker) {
            return watched(set.master(), usesTls(asker));
        }

        @Override
        public List<Follower> replicas(Client asker) {
            return set.replicas().stream()
                    .filter(Sibling::isAnnounced)
                    .map(node -> follower(node, usesTls(asker)))
                    .toList();
        }

        private Follower follower(Sibling node, boolean tls) {
            Vitals vitals = node.vitals();
            return vitals == null
                    ? new Follower(watched(node, tls), false, false, 0, node.priority(), 0)
                    : new Follower(
                            watched(node, tls),
                            vitals.masterPort() == 0,
                            vitals.linkUp(),
                            vitals.downSeconds(),
                            node.priority(),
                            vitals.offset());
        }

        /** One that has yet to start for the first time has no address. */
        @Override
        public List<Watched> otherSentinels(Client asker) {
            return posts.stream()
                    .filter(post -> post != this && !post.self.runId().isEmpty())
                    .map(post -> watched(post.self, post.id, usesTls(asker)))
                    .toList();
        }

        @Override
        public void failOver() {
            if (!failingOver.compareAndSet(false, true)) {
                throw new CommandError("INPROG Failover already in progress");
            }
            Optional<Sibling> to = set.candidate();
            if (to.isEmpty()) {
                failingOver.set(false);
                throw new CommandError("NOGOODSLAVE No suitable replica to promote");
            }
            set.beginFailover(to.get(), () -> failingOver.set(false));
        }
    }
}
