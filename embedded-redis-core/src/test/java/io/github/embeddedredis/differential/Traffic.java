package io.github.embeddedredis.differential;

import java.util.List;

/** The random commands as load, for a client that does not compare the replies. */
public final class Traffic {
    private final Grammar grammar = new Grammar();
    private final Changes changes = new Changes("7.4");

    /** Returns the encoded requests of a seed, without those that may block, or would keep the data from growing. */
    public List<String> requests(long seed) {
        return Sequences.of(grammar, changes, seed).steps().stream()
                .filter(step -> !step.mayBlock())
                .filter(step -> step.commands().stream().noneMatch(command -> command.isOneOf("flushdb flushall")))
                .flatMap(step -> step.requests().stream())
                .map(Command::encoded)
                .toList();
    }
}
