package io.github.embeddedredis.internal.util;

/** An error reply. It has no stack trace, because it is an answer and not a fault. */
public final class CommandError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String reply;

    /** Takes the whole reply, code first, with one character for each byte. */
    public CommandError(String reply) {
        super(reply, null, false, false);
        this.reply = reply;
    }

    public String reply() {
        return reply;
    }

    public static CommandError err(String message) {
        return new CommandError("ERR " + message);
    }

    public static CommandError syntax() {
        return err("syntax error");
    }

    public static CommandError wrongType() {
        return new CommandError("WRONGTYPE Operation against a key holding the wrong kind of value");
    }

    public static CommandError notAnInteger() {
        return err("value is not an integer or out of range");
    }

    public static CommandError noSuchKey() {
        return err("no such key");
    }

    public static CommandError arity(String command) {
        return err("wrong number of arguments for '" + command + "' command");
    }
}
