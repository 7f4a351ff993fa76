package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.rdb.Payloads;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.script.Libraries;
import io.github.embeddedredis.internal.script.Library;
import io.github.embeddedredis.internal.script.ScriptKind;
import io.github.embeddedredis.internal.script.ScriptRun;
import io.github.embeddedredis.internal.script.ScriptRunner;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** {@code FCALL} and {@code FUNCTION}. */
final class FunctionCommands implements Family {
    private static final String ENGINE = "LUA";

    private final Config config;
    private final Scripts scripts;
    private final ScriptRunner runner;

    FunctionCommands(Config config, Scripts scripts, ScriptRunner runner) {
        this.config = config;
        this.scripts = scripts;
        this.runner = runner;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "fcall", "fcall_ro" -> this::fcall;
            case "function|load" -> this::load;
            case "function|delete" -> this::delete;
            case "function|flush" -> this::flush;
            case "function|dump" -> this::dump;
            case "function|restore" -> this::restore;
            case "function|list" -> this::list;
            case "function|stats" -> this::stats;
            case "function|kill" -> this::kill;
            default -> null;
        };
    }

    /** FCALL function numkeys [key ...] [arg ...] */
    private void fcall(Call call) {
        Library.Member function = scripts.libraries().function(call.arg(1));
        if (function == null) {
            throw CommandError.err("Function not found");
        }
        long keys = Numbers.parse(call.arg(2), "Bad number of keys provided");
        runner.fcall(call, function, ScriptCommands.keyCount(call, keys));
    }

    /** FUNCTION LOAD [REPLACE] code */
    private void load(Call call) {
        for (Slice option : call.args(2, call.argc() - 1)) {
            if (!option.is("replace")) {
                throw CommandError.err("Unknown option given: " + Text.quoted(option));
            }
        }
        Library library = runner.load(call.arg(call.argc() - 1).toString(), call.argc() > 3);
        call.effects().count(1);
        call.reply().bulk(library.name());
    }

    /** FUNCTION DELETE library */
    private void delete(Call call) {
        if (!scripts.libraries().delete(call.arg(2).toString())) {
            throw CommandError.err("Library not found");
        }
        call.effects().count(1);
        call.reply().ok();
    }

    /** FUNCTION FLUSH [ASYNC | SYNC] */
    private void flush(Call call) {
        if (call.argc() > 3) {
            throw Help.badSubcommand(call);
        }
        if (!ScriptCommands.hasFlushMode(call)) {
            throw CommandError.err("FUNCTION FLUSH only supports SYNC|ASYNC option");
        }
        scripts.flushLibraries();
        call.effects().count(1);
        call.reply().ok();
    }

    /** FUNCTION DUMP */
    private void dump(Call call) {
        List<String> sources =
                scripts.libraries().all().stream().map(Library::source).toList();
        call.reply().bulk(new Payloads(config).dumpLibraries(sources));
    }

    /** FUNCTION RESTORE payload [APPEND | REPLACE | FLUSH] */
    private void restore(Call call) {
        if (call.argc() > 4) {
            throw Help.badSubcommand(call);
        }
        Libraries.Policy policy = switch (call.argc() == 4 ? call.arg(3).keyword() : "append") {
            case "append" -> Libraries.Policy.APPEND;
            case "replace" -> Libraries.Policy.REPLACE;
            case "flush" -> Libraries.Policy.FLUSH;
            default ->
                throw CommandError.err("Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE.");
        };
        runner.restore(Payloads.libraries(call.arg(2), call.heap()::reserve), policy);
        call.effects().count(1);
        call.reply().ok();
    }

    /** FUNCTION LIST [LIBRARYNAME pattern] [WITHCODE] */
    private void list(Call call) {
        boolean withCode = false;
        Slice pattern = null;
        for (int i = 2; i < call.argc(); i++) {
            if (!withCode && call.arg(i).is("withcode")) {
                withCode = true;
            } else if (pattern != null || !call.arg(i).is("libraryname")) {
                throw CommandError.err("Unknown argument " + Text.quoted(call.arg(i)));
            } else if (++i < call.argc()) {
                pattern = call.arg(i);
            } else {
                throw CommandError.err("library name argument was not given");
            }
        }
        List<Library> libraries = new ArrayList<>();
        for (Library library : scripts.libraries().all()) {
            if (pattern == null || Glob.matchesName(pattern, library.name().toLowerCase(Locale.ROOT))) {
                libraries.add(library);
            }
        }
        call.reply().array(libraries.size());
        for (Library library : libraries) {
            describe(call.reply(), library, withCode);
        }
    }

    private static void describe(ReplyWriter reply, Library library, boolean withCode) {
        reply.map(withCode ? 4 : 3);
        reply.field("library_name").bulk(library.name());
        reply.field("engine").bulk(ENGINE);
        reply.field("functions").array(library.functions().size());
        for (Library.Member function : library.functions()) {
            String description = function.description();
            reply.map(3);
            reply.field("name").bulk(function.name());
            reply.field("description").bulkOrNil(description == null ? null : Slice.of(description));
            reply.field("flags").set(function.flags().size());
            function.flags().forEach(flag -> reply.status(flag.word()));
        }
        if (withCode) {
            reply.field("library_code").bulk(library.source());
        }
    }

    /** FUNCTION STATS */
    private void stats(Call call) {
        ScriptRun run = runner.current();
        if (run != null && run.kind() == ScriptKind.SCRIPT) {
            throw new CommandError(run.kind().busyError());
        }
        ReplyWriter reply = call.reply();
        reply.map(2);
        reply.field("running_script");
        if (run == null) {
            reply.nil();
        } else {
            reply.map(3);
            reply.field("name").bulk(run.name());
            reply.field("command").bulks(run.call().args(0));
            reply.field("duration_ms").integer(run.elapsedMillis());
        }
        reply.field("engines").map(1);
        reply.field(ENGINE).map(2);
        reply.field("libraries_count").integer(scripts.libraryCount());
        reply.field("functions_count").integer(scripts.functionCount());
    }

    /** FUNCTION KILL */
    private void kill(Call call) {
        runner.kill(ScriptKind.FUNCTION);
        call.reply().ok();
    }
}
