package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Transaction;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.util.CommandError;
import org.jspecify.annotations.Nullable;

/** The commands that open, guard and end a transaction. Admission queues the others in between. */
final class TransactionCommands implements Family {
    private final Interests interests;

    TransactionCommands(Interests interests) {
        this.interests = interests;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "multi" -> TransactionCommands::multi;
            case "exec" -> this::exec;
            case "discard" -> this::discard;
            case "watch" -> this::watch;
            case "unwatch" -> this::unwatch;
            default -> null;
        };
    }

    /** MULTI */
    private static void multi(Call call) {
        if (call.client().transaction() != null) {
            throw CommandError.err("MULTI calls can not be nested");
        }
        call.client().setTransaction(new Transaction(call.client()));
        call.reply().ok();
    }

    /** EXEC */
    private void exec(Call call) {
        Transaction transaction = call.client().transaction();
        if (transaction == null) {
            throw CommandError.err("EXEC without MULTI");
        }
        boolean tripped = interests.watched().isTripped(call.client());
        interests.endTransaction(call.client());
        if (transaction.isSpoiled()) {
            throw new CommandError("EXECABORT Transaction discarded because of previous errors.");
        }
        if (tripped) {
            call.reply().nilArray();
            return;
        }
        call.reply().array(transaction.steps().size());
        for (Transaction.Step step : transaction.steps()) {
            String forbidden = call.guard().refusalAtExec(call.client(), step.command(), step.request());
            if (forbidden == null) {
                call.run(step.command(), step.request());
            } else {
                call.replyError(forbidden, false);
            }
        }
    }

    /** DISCARD */
    private void discard(Call call) {
        if (call.client().transaction() == null) {
            throw CommandError.err("DISCARD without MULTI");
        }
        interests.endTransaction(call.client());
        call.reply().ok();
    }

    /** WATCH key [key ...] */
    private void watch(Call call) {
        if (call.client().transaction() != null) {
            throw CommandError.err("WATCH inside MULTI is not allowed");
        }
        interests.watched().watch(call.client(), call.args(1));
        call.reply().ok();
    }

    /** UNWATCH */
    private void unwatch(Call call) {
        interests.watched().unwatch(call.client());
        call.reply().ok();
    }
}
