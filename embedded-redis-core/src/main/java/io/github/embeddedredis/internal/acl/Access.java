package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.command.CommandKeys;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one request asks for: its command, its keys and its channels. It is valid only while the request is. */
public final class Access {
    private final CommandSpec command;
    private final List<Slice> arguments;
    private @Nullable List<CommandKeys.Key> keys;

    /** The command's name is the request's argument at {@code start}. */
    public Access(CommandSpec command, Request request, int start) {
        this.command = command;
        this.arguments = new ArrayList<>(request.count() - start);
        for (int i = start; i < request.count(); i++) {
            arguments.add(request.get(i));
        }
    }

    CommandSpec command() {
        return command;
    }

    Slice argument(int position) {
        return arguments.get(position);
    }

    boolean startsWith(String firstArgument) {
        return arguments.size() > 1 && argument(1).is(firstArgument);
    }

    Denial denied(Denial.Reason reason, int position) {
        return new Denial(reason, position, Denial.shortened(argument(position)));
    }

    List<CommandKeys.Key> keys() {
        if (keys == null) {
            keys = CommandKeys.hasKeys(command) ? findKeys() : List.of();
        }
        return keys;
    }

    /** A command that only learns whether a key exists, or its size or type, makes neither use of it. */
    static Selector.Use use(CommandKeys.Key key) {
        List<String> flags = key.flags();
        return new Selector.Use(
                flags.contains("access"),
                flags.contains("update") || flags.contains("insert") || flags.contains("delete"));
    }

    /** Returns the position of the last channel, or zero. The first is at one, and leaving a channel needs no right. */
    int lastChannel() {
        return switch (command.name()) {
            case "publish", "spublish" -> 1;
            case "subscribe", "psubscribe", "ssubscribe" -> arguments.size() - 1;
            default -> 0;
        };
    }

    boolean channelsArePatterns() {
        return command.name().equals("psubscribe");
    }

    /** The key specifications miss a key in a few forms that do run, and that key must be checked too. */
    private List<CommandKeys.Key> findKeys() {
        List<CommandKeys.Key> found = new ArrayList<>(CommandKeys.of(command, arguments));
        switch (command.name()) {
            case "georadius" -> addDestinations(found, 6);
            case "georadiusbymember" -> addDestinations(found, 5);
            case "xreadgroup" -> addStreams(found);
            default -> {
                if (found.isEmpty() && !command.flags().contains("movablekeys")) {
                    addThoseGiven(found);
                }
            }
        }
        return found;
    }

    /** Of several {@code STORE} options the specification finds the first, and the command uses the last. */
    private void addDestinations(List<CommandKeys.Key> found, int firstOption) {
        for (int at = firstOption; at + 1 < arguments.size(); at++) {
            if (argument(at).is("store") || argument(at).is("storedist")) {
                found.add(new CommandKeys.Key(++at, List.of("update")));
            }
        }
    }

    /** A group or a consumer may be called "streams". */
    private void addStreams(List<CommandKeys.Key> found) {
        int at = 1;
        while (at < arguments.size() && !argument(at).is("streams")) {
            at += argument(at).is("group") ? 3 : 1;
        }
        for (int i = 1; i <= (arguments.size() - at - 1) / 2; i++) {
            found.add(new CommandKeys.Key(at + i, List.of("access")));
        }
    }

    /** For {@code PFMERGE} without a source, and an added command with fewer keys than it can take. */
    private void addThoseGiven(List<CommandKeys.Key> found) {
        List<Integer> range = command.keyRange();
        int last = range.get(1) < 0 ? arguments.size() + range.get(1) : Math.min(range.get(1), arguments.size() - 1);
        for (long at = range.get(0); at > 0 && at <= last; at += range.get(2)) {
            found.add(new CommandKeys.Key((int) at, command.keySpecs().get(0).flags()));
        }
    }
}
