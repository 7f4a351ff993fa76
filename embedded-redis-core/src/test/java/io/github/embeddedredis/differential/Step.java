package io.github.embeddedredis.differential;

import java.util.ArrayList;
import java.util.List;

/**
 * Actions and the way they are sent.
 *
 * @param script what goes in front of each command to have a script call it, or nothing
 * @param ending {@code EXEC} or {@code DISCARD} for a transaction, or nothing
 */
record Step(List<Action> actions, List<String> script, String ending) {
    static Step plain(Action action) {
        return new Step(List.of(action), List.of(), "");
    }

    static Step plain(String... words) {
        return plain(new Action(List.of(Command.of(words)), true));
    }

    Step with(List<Action> others) {
        return new Step(others, script, ending);
    }

    boolean isTransaction() {
        return !ending.isEmpty();
    }

    /** Whether it needs a connection of its own, on which it can wait while the others go on. */
    boolean mayBlock() {
        return !isTransaction()
                && script.isEmpty()
                && commands().get(commands().size() - 1).mayBlock();
    }

    List<Command> commands() {
        return actions.size() == 1
                ? actions.get(0).commands()
                : actions.stream().flatMap(action -> action.commands().stream()).toList();
    }

    List<Command> requests() {
        List<Command> requests = new ArrayList<>();
        commands().forEach(command -> requests.add(command.behind(script)));
        if (isTransaction()) {
            requests.add(0, Command.of("MULTI"));
            requests.add(Command.of(ending));
        }
        return requests;
    }
}
