package io.github.embeddedredis;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.faults.Tape;
import io.github.embeddedredis.internal.stats.Secrets;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A command in a {@link Recording}, as its client sent it, passwords included. It is immutable. */
public final class RecordedCommand {
    private final Tape.Entry entry;

    RecordedCommand(Tape.Entry entry) {
        this.entry = entry;
    }

    /** Returns the name that was sent, in upper case. A subcommand is the first argument. */
    public String name() {
        return entry.request().get(0).utf8().toUpperCase(Locale.ROOT);
    }

    /** Returns the arguments after the name as UTF-8 text, in an unmodifiable list. */
    public List<String> args() {
        return IntStream.range(1, entry.request().count())
                .mapToObj(index -> entry.request().get(index).utf8())
                .toList();
    }

    /**
     * Returns a copy of the bytes of the argument that has this index in {@link #args()}.
     *
     * @throws IndexOutOfBoundsException if there is none
     */
    public byte[] argBytes(int index) {
        return entry.request()
                .get(Objects.checkIndex(index, entry.request().count() - 1) + 1)
                .toBytes();
    }

    /** Whether it has this name, in any case, and its arguments start with exactly these. */
    public boolean is(String name, String... firstArgs) {
        return name().equalsIgnoreCase(Objects.requireNonNull(name, "name"))
                && firstArgs.length < entry.request().count()
                && args().subList(0, firstArgs.length).equals(List.of(firstArgs));
    }

    /** Returns its sender's {@code CLIENT ID}. */
    public long clientId() {
        return entry.clientId();
    }

    /** Returns the database that its sender had selected. */
    public int database() {
        return entry.database();
    }

    /** Returns when it arrived, on the server's clock. */
    public Instant time() {
        return Instant.ofEpochMilli(entry.millis());
    }

    /** Returns it on one line, as in {@code SET k v}, with passwords left out as they are in {@code MONITOR}. */
    @Override
    public String toString() {
        // A renamed command has its passwords under the new name, and under the old one that is now refused.
        CommandSpec command = entry.command();
        String original =
                command != null ? command.name() : entry.request().get(0).keyword();
        List<Slice> shown = Secrets.hide(original, entry.request());
        return Text.oneLine(
                shown.stream().skip(1).map(word -> " " + word.utf8()).collect(Collectors.joining("", name(), "")));
    }
}
