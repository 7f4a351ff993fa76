package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.command.CommandKeys;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.KeySpec;
import io.github.embeddedredis.internal.command.Pin;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** {@code COMMAND} and its subcommands, which report the command table. */
final class CommandCommands implements Family {
    private static List<CommandSpec> topLevel(Call call) {
        return call.table().callable().stream()
                .filter(spec -> !spec.isSubcommand())
                .toList();
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "command", "command|info" -> CommandCommands::info;
            case "command|count" -> call -> call.reply().integer(topLevel(call).size());
            case "command|list" -> CommandCommands::list;
            case "command|docs" -> CommandCommands::docs;
            case "command|getkeys" -> call -> getkeys(call, false);
            case "command|getkeysandflags" -> call -> getkeys(call, true);
            default -> null;
        };
    }

    /** COMMAND [INFO [name ...]] */
    private static void info(Call call) {
        ReplyWriter reply = call.reply();
        if (call.argc() == 1 || (call.argc() == 2 && call.table().has("7.0"))) {
            reply.array(topLevel(call).size());
            topLevel(call).forEach(spec -> info(call, spec));
            return;
        }
        reply.array(call.argc() - 2L);
        for (Slice name : call.args(2)) {
            CommandSpec spec = call.table().findByFullName(name);
            if (spec == null) {
                reply.nil();
            } else {
                info(call, spec);
            }
        }
    }

    private static List<CommandSpec> subcommands(Call call, CommandSpec container) {
        return container.subcommands().stream().filter(call.table()::has).toList();
    }

    private static void info(Call call, CommandSpec spec) {
        ReplyWriter reply = call.reply();
        boolean since7 = call.table().has("7.0");
        reply.array(since7 ? 10 : 7);
        reply.bulk(spec.name());
        reply.integer(call.table().arity(spec));
        statuses(reply, spec.flags());
        spec.keyRange().forEach(reply::integer);
        statuses(reply, spec.categories());
        if (!since7) {
            return;
        }
        reply.set(spec.tips().size());
        spec.tips().forEach(reply::bulk);
        reply.set(spec.keySpecs().size());
        for (KeySpec keys : spec.keySpecs()) {
            reply.map(3);
            statuses(reply.field("flags"), keys.flags());
            rule(reply.field("begin_search"), keys.begin());
            rule(reply.field("find_keys"), keys.find());
        }
        if (spec.isContainer()) {
            List<CommandSpec> subcommands = subcommands(call, spec);
            reply.array(subcommands.size());
            subcommands.forEach(subcommand -> info(call, subcommand));
        } else {
            reply.set(0);
        }
    }

    private static void rule(ReplyWriter reply, KeySpec.Rule rule) {
        reply.map(2);
        reply.field("type").bulk(rule.type());
        reply.field("spec").map(rule.fields().size());
        rule.fields().forEach((name, value) -> {
            if (name.equals("keyword")) {
                reply.field(name).bulk(value);
            } else {
                reply.field(name).integer(Long.parseLong(value));
            }
        });
    }

    private static void statuses(ReplyWriter reply, List<String> words) {
        reply.set(words.size());
        words.forEach(reply::status);
    }

    /** COMMAND LIST [FILTERBY MODULE name | ACLCAT category | PATTERN pattern] */
    private static void list(Call call) {
        Predicate<CommandSpec> filter = spec -> true;
        if (call.argc() == 5 && call.arg(2).is("filterby")) {
            Slice wanted = call.arg(4);
            filter = switch (call.arg(3).keyword()) {
                case "module" -> spec -> false;
                case "aclcat" -> spec -> spec.categories().contains("@" + wanted.keyword());
                case "pattern" -> spec -> Glob.matchesName(wanted, spec.name());
                default -> throw CommandError.syntax();
            };
        } else if (call.argc() != 2) {
            throw CommandError.syntax();
        }
        call.reply()
                .bulks(call.table().callable().stream()
                        .filter(filter)
                        .map(spec -> Slice.of(spec.name()))
                        .toList());
    }

    /** COMMAND DOCS [name ...]. It has the table's facts, and none of Redis's manual. */
    private static void docs(Call call) {
        docs(
                call,
                call.argc() == 2
                        ? topLevel(call)
                        : call.args(2).stream()
                                .map(call.table()::findByFullName)
                                .filter(Objects::nonNull)
                                .toList());
    }

    private static void docs(Call call, List<CommandSpec> specs) {
        ReplyWriter reply = call.reply();
        reply.map(specs.size());
        for (CommandSpec spec : specs) {
            reply.field(spec.name()).map(spec.isContainer() ? 3 : 2);
            reply.field("since").bulk(spec.since());
            reply.field("group").bulk(spec.group());
            if (spec.isContainer()) {
                reply.field("subcommands");
                docs(call, subcommands(call, spec));
            }
        }
    }

    /** COMMAND GETKEYS command [argument ...], and GETKEYSANDFLAGS */
    private static void getkeys(Call call, boolean withFlags) {
        CommandSpec spec = call.table().find(call.request(), 2);
        List<Slice> arguments = call.args(2);
        if (spec == null) {
            throw CommandError.err("Invalid command specified");
        }
        if (!CommandKeys.hasKeys(spec)) {
            throw CommandError.err("The command has no key arguments");
        }
        Pin pin = call.table().pin();
        if (!spec.acceptsCount(arguments.size()) || (pin != null && !pin.acceptsCount(spec, arguments.size()))) {
            throw CommandError.err("Invalid number of arguments specified for command");
        }
        List<CommandKeys.Key> keys = CommandKeys.of(spec, arguments);
        if (keys.isEmpty() && !spec.flags().contains("no_mandatory_keys")) {
            throw CommandError.err("Invalid arguments specified for command");
        }
        call.reply().array(keys.size());
        for (CommandKeys.Key key : keys) {
            if (withFlags) {
                call.reply().array(2);
            }
            call.reply().bulk(arguments.get(key.position()));
            if (withFlags) {
                statuses(call.reply(), key.flags());
            }
        }
    }
}
