package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.ClientType;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.util.Text;
import java.util.List;

/** The parameter {@code client-output-buffer-limit}. */
final class OutputLimits {
    /** The limits of one class of client. A size of zero is no limit. */
    record Limit(long hard, long soft, long softSeconds) {}

    private final Setting setting;
    private String text = "";
    private List<String> words = List.of();

    OutputLimits(Config config) {
        this.setting = config.setting("client-output-buffer-limit");
    }

    Limit of(ClientType type) {
        if (!text.equals(setting.text())) {
            text = setting.text();
            words = Text.words(text);
        }
        int at = words.indexOf(
                switch (type) {
                    case NORMAL, MASTER -> "normal";
                    case PUBSUB -> "pubsub";
                    case REPLICA -> "slave";
                });
        return new Limit(number(at + 1), number(at + 2), number(at + 3));
    }

    private long number(int index) {
        return Long.parseLong(words.get(index));
    }
}
