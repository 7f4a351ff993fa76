package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The {@code HELP} subcommands, which list what the command table has. */
final class Help {
    private Help() {}

    static void reply(Call call) {
        String name = call.command().name();
        CommandSpec container =
                Objects.requireNonNull(CommandTable.redis().find(Slice.of(name.substring(0, name.indexOf('|')))));
        reply(
                call,
                container.subcommands().stream()
                        .filter(call.table()::has)
                        .map(spec -> spec.name().substring(container.name().length() + 1))
                        .toList());
    }

    static void reply(Call call, List<String> subcommands) {
        call.reply().array(subcommands.size() + 1L);
        call.reply()
                .status(call.arg(0).toString().toUpperCase(Locale.ROOT)
                        + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:");
        for (String subcommand : subcommands) {
            call.reply().status(subcommand.toUpperCase(Locale.ROOT));
        }
    }

    /** Returns Redis's error for a subcommand whose arguments fit none of its forms. */
    static CommandError badSubcommand(Call call) {
        return CommandError.err("unknown subcommand or wrong number of arguments for '" + Text.quoted(call.arg(1), 128)
                + "'. Try " + call.arg(0).toString().toUpperCase(Locale.ROOT) + " HELP.");
    }
}
