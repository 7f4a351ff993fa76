package io.github.embeddedredis.internal.client;

import io.github.embeddedredis.internal.acl.User;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.resp.MutedWriter;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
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

    private final long id;
    private final Transport transport;
    private final ReplyWriter reply;
    private final boolean inProcess;
    private final long createdAt;
    private long activeAt;
    private Database database;
    private User user;
    private boolean authenticated;
    private boolean closing;
    private boolean script;
    private boolean doomed;
    private boolean monitor;
    private Replies replies = Replies.ON;
    private @Nullable Transaction transaction;
    private boolean blocked;
    private int subscriptions;
    private boolean running;
    private @Nullable List<List<Slice>> postponed;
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
        return (replies == Replies.ON || replies == Replies.SKIP_NEXT) && !doomed ? reply : MutedWriter.INSTANCE;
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
        return reply;
    }

    /** Sends a message. One that its own command causes waits for that command's reply, so as not to land inside it. */
    public void push(List<Slice> parts) {
        if (running) {
            postponed = postponed == null ? new ArrayList<>() : postponed;
            postponed.add(parts.stream().map(Slice::copy).toList());
        } else if (!closing) {
            reply.push(parts.size());
            parts.forEach(reply::bulk);
            transport.wake();
        }
    }

    public void beginCommand() {
        running = true;
    }

    /** Ends a command, and with it a step of {@code CLIENT REPLY SKIP}, unless the command has only blocked. */
    public void finishCommand() {
        running = false;
        closing |= doomed && !blocked;
        if (!blocked && (replies == Replies.SKIP_NEXT || replies == Replies.SKIP)) {
            replies = replies == Replies.SKIP_NEXT ? Replies.SKIP : Replies.ON;
        }
        if (postponed != null) {
            postponed.forEach(this::push);
            postponed = null;
        }
    }

    /** Returns its open transaction, or null outside {@code MULTI}. */
    public @Nullable Transaction transaction() {
        return transaction;
    }

    public void setTransaction(@Nullable Transaction transaction) {
        this.transaction = transaction;
    }

    public boolean isBlocked() {
        return blocked;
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

    /** Returns its name, which is empty if it has none. */
    public String name() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }

    public String libraryName() {
        return libraryName;
    }

    public void setLibraryName(String libraryName) {
        this.libraryName = libraryName;
    }

    public String libraryVersion() {
        return libraryVersion;
    }

    public void setLibraryVersion(String libraryVersion) {
        this.libraryVersion = libraryVersion;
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
