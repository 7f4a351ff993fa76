package io.github.embeddedredis.extension;

/** A command, timer or listener that was added to a server. Do not implement it: later releases add methods. */
public interface Registration extends AutoCloseable {
    /** Removes it. Nothing happens if it is already gone. */
    @Override
    void close();
}
