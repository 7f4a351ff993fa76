package io.github.embeddedredis.internal.client;

import io.github.embeddedredis.internal.acl.User;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.resp.MutedWriter;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** A connection's state, or that of a caller inside the JVM. */
public final class Client {
    /** The states of {@code CLIENT REPLY}. */
    public enum Replies {
        ON,
        OFF,
        SKIP_NEXT,
        SKIP
    }

    /** How much of a name the logs keep. They outlive the client, and so the account of what it holds. */
    public static final int LOGGED_LABEL = 1024;

    private final long id;
    private final Transport transport;
    private final ReplyWriter reply;
    private final boolean inProcess;
    private final long createdAt;
    private long activeAt;
    private long lastWrite;
    private boolean replaying;
    private Database database;
    private User user;
    private boolean authenticated;
    private boolean closing;
    private boolean script;
    private boolean doomed;
    private boolean monitor;
    private boolean replica;
    private boolean master;
    private long lastOffset;
    private Replies replies = Replies.ON;
    private @Nullable Transaction transaction;
    private boolean blocked;
    private int subscriptions;
    private boolean running;
    private boolean replying;
    private boolean paused;
    private boolean noEvict;
    private boolean noTouch;
    private boolean cachingChoice;
    private boolean asking;
    private boolean readsFromReplica;
    private String name = "";
    private String libraryName = "";
    private String libraryVersion = "";
    private @Nullable CommandSpec lastCommand;

    Client(long id, Transport transport, ReplyWriter reply, boolean inProcess, Database database, User user, long now) {
        this.user = user;
        this.inProcess = inProcess;
        this.id = id;
        this.transport = transport;
        this.reply = reply;
        this.database = database;
        this.createdAt = now;
        this.activeAt = now;
    }

    public long id() {
        return id;
    }

    public Transport transport() {
        return transport;
    }

    /** Returns where the replies to its commands go. */
    public ReplyWriter reply() {
        return (replies == Replies.ON || replies == Replies.SKIP_NEXT) && !doomed && !replica
                ? reply
                : MutedWriter.INSTANCE;
    }

    public boolean isResp3() {
        return reply.isResp3();
    }

    public void setResp3(boolean resp3) {
        reply.setResp3(resp3);
    }

    public Replies replies() {
        return replies;
    }

    public void setReplies(Replies replies) {
        this.replies = replies;
    }

    /** Returns where its pushes go, which {@code CLIENT REPLY} does not turn off. */
    public ReplyWriter pushes() {
        return replica ? MutedWriter.INSTANCE : reply;
    }

    /**
     * Returns where to write one message, at once. One that its own command causes is set aside until that command's
     * reply is whole, so as not to land inside it.
     */
    public ReplyWriter beginMessage() {
        if (closing || replica) {
            return MutedWriter.INSTANCE;
        }
        if (replying) {
            return reply.aside();
        }
        transport.wake();
        return reply;
    }

    /** Sends a message of bulk strings. */
    public void push(List<Slice> parts) {
        ReplyWriter message = beginMessage();
        message.push(parts.size());
        parts.forEach(message::bulk);
    }

    public void beginCommand() {
        running = true;
    }

    /** Says that the running command was admitted. Messages until now, such as those of an eviction, come before its reply. */
    public void beginReply() {
        replying = true;
    }

    /** Ends a command, and with it what lasts for one command, unless it has only blocked. */
    public void finishCommand() {
        running = false;
        replying = false;
        reply.appendAside();
        if (isBlocked()) {
            return;
        }
        closing |= doomed;
        if (replies == Replies.SKIP_NEXT || replies == Replies.SKIP) {
            replies = replies == Replies.SKIP_NEXT ? Replies.SKIP : Replies.ON;
        }
        if (asking && transaction == null) {
            asking = lastCommand != null && lastCommand.name().equals("asking");
        }
        if (cachingChoice && transaction == null) {
            cachingChoice = lastCommand != null && lastCommand.name().startsWith("client|");
        }
    }

    /** Throws unless the heap has room for it to hold that much more. Larger clients may be closed to make the room. */
    public void reserve(long bytes) {
        if (bytes > 0 && !transport.makeRoom(bytes)) {
            throw new CommandError("OOM the command would make this connection hold too much of the heap");
        }
    }

    /** Counts memory that is kept for it beyond the end of a command, or with a negative size is let go of. */
    public void hold(long bytes) {
        transport.hold(bytes);
    }

    /** Returns its open transaction, or null outside {@code MULTI}. */
    public @Nullable Transaction transaction() {
        return transaction;
    }

    /** Returns the transaction that a command would run, which only {@code EXEC} does. */
    public @Nullable Transaction transactionRunBy(CommandSpec command) {
        return transaction != null && command.name().equals("exec") ? transaction : null;
    }

    /** Tests a request, or in place of {@code EXEC} each command that it would run. */
    public boolean anyStep(CommandSpec command, Request request, BiPredicate<CommandSpec, Request> test) {
        Transaction run = transactionRunBy(command);
        return run == null
                ? test.test(command, request)
                : run.steps().stream().anyMatch(step -> test.test(step.command(), step.request()));
    }

    public void setTransaction(@Nullable Transaction transaction) {
        if (this.transaction != null) {
            this.transaction.release();
        }
        this.transaction = transaction;
    }

    /** Whether its command waits: for a key, or for the end of a pause. */
    public boolean isBlocked() {
        return blocked || paused;
    }

    /** Whether a pause holds its request, which must then be submitted again. */
    public boolean isPaused() {
        return paused;
    }

    public void setPaused(boolean paused) {
        this.paused = paused;
    }

    public boolean isNoEvict() {
        return noEvict;
    }

    public void setNoEvict(boolean noEvict) {
        this.noEvict = noEvict;
    }

    /** Whether its commands leave the keys' idle times and frequencies alone. */
    public boolean isNoTouch() {
        return noTouch;
    }

    public void setNoTouch(boolean noTouch) {
        this.noTouch = noTouch;
    }

    /** Whether {@code CLIENT CACHING} applies, which it does to the next command or transaction. */
    public boolean hasCachingChoice() {
        return cachingChoice;
    }

    public void setCachingChoice(boolean cachingChoice) {
        this.cachingChoice = cachingChoice;
    }

    /** Whether {@code ASKING} applies, which it does to the next command or transaction. */
    public boolean isAsking() {
        return asking;
    }

    public void setAsking(boolean asking) {
        this.asking = asking;
    }

    /** Whether it has sent {@code READONLY}. */
    public boolean readsFromReplica() {
        return readsFromReplica;
    }

    public void setReadsFromReplica(boolean readsFromReplica) {
        this.readsFromReplica = readsFromReplica;
    }

    public ClientType type() {
        return master
                ? ClientType.MASTER
                : replica ? ClientType.REPLICA : isSubscriber() ? ClientType.PUBSUB : ClientType.NORMAL;
    }

    /** Whether it is this server's master, whose commands are never refused or answered. */
    public boolean isMaster() {
        return master;
    }

    void markAsMaster() {
        master = true;
    }

    /** Whether it is sent the stream of changes, which leaves no place for replies. */
    public boolean isReplica() {
        return replica;
    }

    public void markAsReplica() {
        replica = true;
    }

    /** Returns where its latest change ends in the replicas' stream. */
    public long lastOffset() {
        return lastOffset;
    }

    public void setLastOffset(long offset) {
        lastOffset = offset;
    }

    public void setBlocked(boolean blocked) {
        this.blocked = blocked;
    }

    public boolean isSubscriber() {
        return subscriptions > 0;
    }

    public void countSubscriptions(int change) {
        subscriptions += change;
    }

    /** Whether it is a caller inside the JVM, which needs no password since it already holds the server. */
    public boolean isInProcess() {
        return inProcess;
    }

    /** Whether it is the client as which scripts run their commands. */
    public boolean isScript() {
        return script;
    }

    void markAsScript() {
        script = true;
    }

    /** Whether one of its commands has begun and not yet ended. Others see that only while a script is busy. */
    public boolean isRunning() {
        return running;
    }

    /** Whether it repeats what a server has propagated. Those commands were admitted once, and are not judged again. */
    public boolean isReplaying() {
        return replaying;
    }

    /** Whether it repeats what a file or a master holds, which must all be taken. */
    public boolean isRepeating() {
        return replaying || isMaster();
    }

    /** Whether {@code redis-version} limits its commands. */
    public boolean isPinned() {
        return !isRepeating();
    }

    public void markAsReplaying() {
        replaying = true;
    }

    /** Returns the place of its latest change in the propagated stream. */
    public long lastWrite() {
        return lastWrite;
    }

    public void setLastWrite(long step) {
        lastWrite = step;
    }

    public Database database() {
        return database;
    }

    public void select(Database selected) {
        database = selected;
    }

    public User user() {
        return user;
    }

    public void setUser(User user) {
        this.user = user;
    }

    public boolean isAuthenticated() {
        return authenticated || inProcess;
    }

    public void setAuthenticated(boolean authenticated) {
        this.authenticated = authenticated;
    }

    /** Whether it runs no more commands, and goes once its replies are sent. */
    public boolean isClosing() {
        return closing;
    }

    /** Makes the running command its last one, and leaves that unanswered. */
    public void doom() {
        doomed = true;
    }

    public boolean isMonitor() {
        return monitor;
    }

    public void setMonitor(boolean monitor) {
        this.monitor = monitor;
    }

    public boolean isDoomed() {
        return doomed;
    }

    public void closeAfterReply() {
        closing = true;
    }

    /** Closes it now, or after its reply if one of its commands is running. */
    public void kill() {
        if (running) {
            closeAfterReply();
        } else {
            transport.close();
        }
    }

    /** Returns its name, which is empty if it has none. */
    public String name() {
        return name;
    }

    public void setName(String name) {
        this.name = relabel(this.name, name);
    }

    public String libraryName() {
        return libraryName;
    }

    public void setLibraryName(String libraryName) {
        this.libraryName = relabel(this.libraryName, libraryName);
    }

    public String libraryVersion() {
        return libraryVersion;
    }

    public void setLibraryVersion(String libraryVersion) {
        this.libraryVersion = relabel(this.libraryVersion, libraryVersion);
    }

    /** Returns the size of its name, and of its library's name and version. */
    public long labelBytes() {
        return (long) name.length() + libraryName.length() + libraryVersion.length();
    }

    public void dropLabels() {
        setName("");
        setLibraryName("");
        setLibraryVersion("");
    }

    private String relabel(String old, String label) {
        long growth = (long) label.length() - old.length();
        reserve(growth);
        hold(growth);
        return label;
    }

    public @Nullable CommandSpec lastCommand() {
        return lastCommand;
    }

    public void setLastCommand(@Nullable CommandSpec command) {
        lastCommand = command;
    }

    public void markActive(long now) {
        activeAt = now;
    }

    public long ageMillis(long now) {
        return Math.max(0, now - createdAt);
    }

    public long idleMillis(long now) {
        return Math.max(0, now - activeAt);
    }
}
