package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.faults.FaultRules;
import io.github.embeddedredis.internal.keyspace.KeyspaceImage;
import io.github.embeddedredis.internal.rdb.Payloads;
import io.github.embeddedredis.internal.rdb.RdbError;
import io.github.embeddedredis.internal.util.ServerTime;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a test does to a server's state, whether it runs or not. Any thread may call these, and each waits until it is done. */
public final class Controls {
    private final Instance instance;
    private final Durable durable;
    private final Setting replicaOf;

    public Controls(Instance instance) {
        this.instance = instance;
        this.durable = instance.durable();
        this.replicaOf = instance.replicaOf();
    }

    public Durable durable() {
        return durable;
    }

    /** Returns when all that the clock's new time makes due has happened. A stopped server does that when it is next used. */
    public void moveClock(Consumer<ServerTime> move) {
        instance.change(running -> running.interventions().moveClock(move, true), () -> move.accept(durable.time()));
    }

    public KeyspaceImage snapshot() {
        return instance.apply(running -> {
            instance.checkOpen();
            durable.keyspace().tick();
            return new KeyspaceImage(durable.keyspace());
        });
    }

    public void restore(KeyspaceImage image) {
        check(image);
        instance.change(
                running -> {
                    running.interventions().replaceData(image);
                    running.interventions().moveClock(time -> {}, false);
                },
                () -> replaceStopped(image));
    }

    /** Takes the data to go back to, or null for none. */
    public void reset(@Nullable KeyspaceImage image) {
        check(image);
        instance.apply(running -> {
            if (running == null) {
                durable.additions().faults().clear();
                durable.time().reset();
                replaceStopped(image);
            } else {
                running.interventions().reset(() -> running.interventions().replaceData(image));
            }
            durable.rewindChance();
            return true;
        });
    }

    /** Resets all but the data, which a running replica gets from its master. */
    public void resetReplica() {
        instance.change(running -> running.interventions().reset(() -> {}), () -> {});
        if (!instance.isRunning() || !isReplica()) {
            reset(null);
        }
    }

    /** Stops the server, and drops what a restart loses. */
    public void forget(boolean keepData) {
        instance.forget(keepData);
    }

    /** Whether the server follows a master, or will when it is started. It does not wait for the loop. */
    public boolean isReplica() {
        return !replicaOf.text().isEmpty();
    }

    /** Returns an image that fits this server, which is a copy if it was taken from another. */
    public KeyspaceImage adopt(KeyspaceImage image) {
        if (image.isOf(durable.keyspace())) {
            return image;
        }
        return instance.apply(running -> {
            Payloads payloads = new Payloads(durable.config());
            return image.movedTo(
                    durable.keyspace(),
                    entry -> Payloads.restore(
                            entry.key(), payloads.dump(entry), durable.config(), durable.entropy(), bytes -> {}));
        });
    }

    private void check(@Nullable KeyspaceImage image) {
        if (image != null && !image.isOf(durable.keyspace())) {
            throw new IllegalArgumentException("The snapshot was taken from another server");
        }
    }

    private void replaceStopped(@Nullable KeyspaceImage image) {
        instance.checkOpen();
        instance.countUnsaved(durable.keyspace().size() + (image == null ? 0 : image.size()));
        durable.keyspace().clear();
        durable.keyspace().tick();
        if (image != null) {
            image.putBack();
        }
    }

    /** Runs a fixture as one step. If a line fails, the data are put back and the problem is returned. */
    public Optional<Fixture.Problem> load(Fixture fixture) {
        return instance.apply(running -> {
            if (running == null) {
                throw new NotRunning();
            }
            return running.interventions().atomically(client -> {
                Runnable undo = running.interventions().checkpoint();
                Fixture.Problem problem = fixture.run(client);
                if (problem != null) {
                    undo.run();
                }
                return Optional.ofNullable(problem);
            });
        });
    }

    /** Adds an RDB file to the data as one step, or returns why it changed nothing. */
    public Optional<RdbError> addRdb(byte[] content) {
        return instance.apply(running -> {
            if (running == null) {
                throw new NotRunning();
            }
            return running.interventions().addRdb(content, key -> true);
        });
    }

    public void changeFaults(Consumer<FaultRules> change) {
        instance.applyAtOnce(running -> {
            change.accept(durable.additions().faults());
            if (running != null) {
                running.applyFaults();
            }
        });
    }

    /** Makes the server a replica, as {@code REPLICAOF} does. A stopped one follows from its next start. */
    public void follow(String host, int port) {
        instance.change(
                running -> {
                    endFailover(running);
                    if (!running.replication().follows(host, port)) {
                        running.replication().follow(host, port);
                    }
                },
                () -> durable.config().set("replicaof", host + " " + port));
    }

    /** Makes the server a master, as {@code REPLICAOF NO ONE} does. */
    public void promote() {
        instance.change(
                running -> {
                    endFailover(running);
                    running.replication().promote();
                },
                () -> durable.config().set("replicaof", ""));
    }

    private static void endFailover(Server running) {
        if (running.replication().failover().isActive()) {
            running.replication().failover().abort("The server was given another role");
        }
    }

    public void disconnectAll() {
        disconnect(client -> true);
    }

    /** Closes every connection but those of replication. */
    public void disconnectClients() {
        disconnect(client -> !durable.additions().faults().spares(client));
    }

    private void disconnect(Predicate<Client> chosen) {
        instance.change(running -> running.interventions().disconnect(chosen), () -> {});
    }

    /** Changes the additions. Unlike the rest, this may also be called on the loop. */
    public void add(Consumer<Additions> change) {
        Runnable task = () -> change.accept(durable.additions());
        if (instance.isOnLoop()) {
            task.run();
        } else {
            instance.applyAtOnce(running -> task.run());
        }
    }

    /** For Java code on the loop: gives it a client, and lets nothing come between its commands. */
    public <T> T atomically(Function<PseudoClient, T> work) {
        return instance.started().interventions().atomically(work);
    }
}
