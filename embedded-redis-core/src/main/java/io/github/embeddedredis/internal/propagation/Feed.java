package io.github.embeddedredis.internal.propagation;

/** One sink's stream: it puts {@code SELECT}, {@code MULTI} and {@code EXEC} around the commands that are meant for it. */
final class Feed {
    private static final int NONE = -1;

    private final Target target;
    private final Sink sink;
    private final CommandBuffer framing = new CommandBuffer();
    private int database = NONE;

    Feed(Target target, Sink sink) {
        this.target = target;
        this.sink = sink;
    }

    Target target() {
        return target;
    }

    Sink sink() {
        return sink;
    }

    void restart() {
        database = NONE;
    }

    void send(Effects effects) {
        try {
            if (!effects.isSpoiled()) {
                sendCommands(effects);
                return;
            }
        } catch (OutOfMemoryError exhausted) {
            framing.clear();
        }
        sink.diverged();
    }

    private void sendCommands(Effects effects) {
        int commands = 0;
        for (int i = 0; i < effects.count(); i++) {
            commands += effects.isFor(i, target) ? 1 : 0;
        }
        boolean wrapped = commands > 1 && !effects.isLoose();
        if (wrapped) {
            framing.command(1).word("MULTI");
        }
        for (int i = 0; i < effects.count(); i++) {
            if (effects.isFor(i, target)) {
                if (effects.database(i) != database) {
                    database = effects.database(i);
                    framing.command(2).word("SELECT").word(database);
                }
                framing.command(effects.wordCount(i));
                sendFraming();
                sink.append(effects.encodedWords(i));
            }
        }
        if (wrapped) {
            framing.command(1).word("EXEC");
            sendFraming();
        }
    }

    private void sendFraming() {
        sink.append(framing.view(0, framing.size()));
        framing.clear();
    }
}
