package io.github.embeddedredis.internal.stats;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Parameter;
import io.github.embeddedredis.internal.config.Parameters;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;

/** Takes passwords out of a request before anyone else sees it. */
public final class Secrets {
    private Secrets() {}

    /** Returns a request's arguments, the name included, with Redis's mark in place of each secret. */
    public static List<Slice> hide(String command, Request request) {
        List<Slice> arguments = new ArrayList<>(request.count());
        int hidden = 0;
        for (int i = 0; i < request.count(); i++) {
            if (hidden > 0) {
                arguments.add(Slice.of("(redacted)"));
                // What is hidden may itself be a secret's name, after a value that only reads like one.
                hidden = Math.max(hidden - 1, command.equals("config") ? secretsAfter(command, request, i) : 0);
            } else {
                arguments.add(request.get(i));
                hidden = secretsAfter(command, request, i);
            }
        }
        return arguments;
    }

    private static int secretsAfter(String command, Request request, int at) {
        Slice word = request.get(at);
        return switch (command) {
            case "auth" -> Integer.MAX_VALUE;
            case "hello" -> word.is("auth") && isHelloOption(request, at) ? 2 : 0;
            case "migrate" -> at < 6 ? 0 : word.is("auth2") ? 2 : word.is("auth") ? 1 : 0;
            case "acl" -> {
                boolean aboutUsers = word.is("setuser") || word.is("getuser") || word.is("deluser");
                yield (at == 1 && aboutUsers) || (at == 3 && request.get(1).is("dryrun")) ? Integer.MAX_VALUE : 0;
            }
            case "config" -> at > 1 && request.get(1).is("set") && isSecret(word) ? 1 : 0;
            default -> 0;
        };
    }

    /** A client may be named {@code auth}. */
    private static boolean isHelloOption(Request request, int at) {
        int option = 2;
        while (option < at) {
            option +=
                    request.get(option).is("setname") ? 2 : request.get(option).is("auth") ? 3 : 1;
        }
        return option == at || at < 2;
    }

    private static boolean isSecret(Slice name) {
        Parameter parameter = Parameters.find(name.toString());
        return name.is("masteruser") || (parameter != null && parameter.has("secret"));
    }

    static List<Slice> hide(CommandSpec command, Request request) {
        int bar = command.name().indexOf('|');
        return hide(bar < 0 ? command.name() : command.name().substring(0, bar), request);
    }
}
