package io.github.embeddedredis;

import io.github.embeddedredis.extension.CommandException;
import io.github.embeddedredis.extension.Invocation;
import io.github.embeddedredis.extension.ServerContext;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.server.Controls;
import io.github.embeddedredis.internal.server.PseudoClient;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;

/** What one run of an extension's code may do. It checks its thread and lifetime, since users' code can keep it. */
sealed class ExtensionContext implements ServerContext, AutoCloseable {
    private final Thread loop = Thread.currentThread();
    private final PseudoClient client;
    private final CommandTable table;
    private final boolean mayWrite;
    private boolean closed;

    ExtensionContext(PseudoClient client, Controls controls, boolean mayWrite) {
        this.client = client;
        this.table = controls.durable().additions().table();
        this.mayWrite = mayWrite;
    }

    @Override
    public final Reply call(String command, Object... args) {
        checkOpen();
        Request request = JavaValues.request(command, args);
        CommandSpec spec = table.findInProcess(request);
        if (spec != null && spec.flags().contains("noscript")) {
            throw new ErrorReplyException("ERR '" + spec.name() + "' cannot be called from an extension");
        } else if (spec != null && !mayWrite && spec.flags().contains("write")) {
            throw new ErrorReplyException(
                    "ERR '" + spec.name() + "' cannot be called from a command without the WRITE flag");
        }
        return Reply.of(client.call(request));
    }

    final void checkOpen() {
        if (Thread.currentThread() != loop || closed) {
            throw new IllegalStateException(
                    "An extension's context is valid only while the server is running its code");
        }
    }

    @Override
    public final void close() {
        closed = true;
    }

    /** The context of an added command. */
    static final class ForCommand extends ExtensionContext implements Invocation {
        private final Call call;

        ForCommand(PseudoClient client, Controls controls, Call call) {
            super(client, controls, call.command().flags().contains("write"));
            this.call = call;
        }

        @Override
        public int count() {
            checkOpen();
            return call.argc();
        }

        @Override
        public String string(int index) {
            return argument(index).utf8();
        }

        @Override
        public byte[] bytes(int index) {
            return argument(index).toBytes();
        }

        @Override
        public long integer(int index) {
            if (!Numbers.isLong(argument(index))) {
                throw new CommandException(CommandError.notAnInteger().reply());
            }
            return call.longArg(index);
        }

        private Slice argument(int index) {
            checkOpen();
            return call.arg(index);
        }
    }
}
