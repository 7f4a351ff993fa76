package io.github.embeddedredis.extension;

/** Hears of changes to keys. It also hears of those that it makes itself. */
@FunctionalInterface
public interface KeyListener {
    /** Runs on the event loop. */
    void onKeyEvent(KeyChange change, ServerContext server);
}
