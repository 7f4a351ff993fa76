package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.ClientType;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** CLIENT KILL address | filter value [filter value ...] */
record ClientKill(Clients clients) implements Handler {
    @Override
    public void handle(Call call) {
        if (call.argc() > 3) {
            call.reply().integer(kill(filters(call)));
        } else if (kill(List.of(filter(call, "addr", 2))) > 0) {
            call.reply().ok();
        } else {
            throw CommandError.err("No such client");
        }
    }

    /** A client must pass them all. Of two filters of one kind, the last counts. */
    private Collection<Predicate<Client>> filters(Call call) {
        Map<String, Predicate<Client>> filters = new HashMap<>();
        filters.put("skipme", client -> client != call.client());
        for (int i = 2; i < call.argc(); i += 2) {
            if (i + 1 == call.argc()) {
                throw CommandError.syntax();
            }
            String kind = call.arg(i).keyword();
            filters.put(kind, filter(call, kind, i + 1));
        }
        return filters.values();
    }

    private Predicate<Client> filter(Call call, String kind, int index) {
        Slice value = call.arg(index);
        String text = Text.quoted(value);
        return switch (kind) {
            case "addr" -> client -> client.transport().remoteAddress().equals(text);
            case "laddr" -> client -> client.transport().localAddress().equals(text);
            case "id" -> {
                long id = call.longArg(index, 1, Long.MAX_VALUE, "client-id should be greater than 0");
                yield client -> client.id() == id;
            }
            case "type" -> {
                ClientType type = ClientType.named(value);
                yield client -> client.type() == type;
            }
            case "user" -> {
                if (!clients.knowsUser(value.toString())) {
                    throw CommandError.err("No such user '" + text + "'");
                }
                yield client -> client.user().name().equals(text);
            }
            case "maxage" -> {
                long seconds = Numbers.parse(value, "maxage is not an integer or out of range");
                if (seconds <= 0) {
                    throw CommandError.err("maxage should be greater than 0");
                }
                yield client -> client.ageMillis(call.now()) / 1000 >= seconds;
            }
            case "skipme" -> {
                if (!value.is("yes") && !value.is("no")) {
                    throw CommandError.syntax();
                }
                yield client -> value.is("no") || client != call.client();
            }
            default -> throw CommandError.syntax();
        };
    }

    private int kill(Collection<Predicate<Client>> filters) {
        int killed = 0;
        for (Client client : clients.all()) {
            if (filters.stream().allMatch(filter -> filter.test(client))) {
                killed++;
                client.kill();
            }
        }
        return killed;
    }
}
