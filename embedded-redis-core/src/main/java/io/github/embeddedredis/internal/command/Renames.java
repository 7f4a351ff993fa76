package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Directive;
import io.github.embeddedredis.internal.util.Slice;

/** Applies the {@code rename-command} directives. */
public final class Renames {
    private Renames() {}

    public static void apply(Config config, CommandTable table) {
        for (Directive directive : config.directives()) {
            if (directive.name().equals(Directive.RENAME_COMMAND)) {
                apply(directive, table);
            }
        }
    }

    /** A new name serves as a password, so no error quotes it. */
    private static void apply(Directive directive, CommandTable table) {
        Slice from = Slice.of(directive.values().get(0));
        Slice to = Slice.of(directive.values().get(1));
        if (table.find(from) == null) {
            throw directive.error("No such command in rename-command: '" + from.utf8() + "'");
        } else if (!to.keyword().equals(from.keyword())) {
            if (table.find(to) != null) {
                throw directive.error("Target command name already exists, in rename-command of '" + from.utf8() + "'");
            }
            table.rename(from, to);
        }
    }
}
