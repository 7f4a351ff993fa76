package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.extension.StatusReply;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns Java's values into arguments and replies. */
final class JavaValues {
    private JavaValues() {}

    static Request request(String command, Object... args) {
        List<Slice> arguments = new ArrayList<>(args.length + 1);
        arguments.add(argument(command));
        for (Object argument : args) {
            arguments.add(argument(argument));
        }
        return Request.of(arguments);
    }

    /** Anything else is refused, since the {@code toString()} of a list or an array would be stored without a word. */
    private static Slice argument(@Nullable Object argument) {
        if (argument instanceof byte[] bytes) {
            return Slice.of(bytes.clone());
        }
        if (argument instanceof Double || argument instanceof Float) {
            return Slice.of(Doubles.format(Double.parseDouble(argument.toString())));
        }
        if (argument instanceof BigDecimal decimal) {
            return Slice.of(decimal.toPlainString());
        }
        if (argument instanceof Enum<?> constant) {
            return Slice.of(constant.name().getBytes(UTF_8));
        }
        if (argument instanceof CharSequence || argument instanceof Number || argument instanceof Character) {
            return Slice.of(argument.toString().getBytes(UTF_8));
        }
        throw new IllegalArgumentException("A value must be a byte[], text, a number or an enum constant, but one is "
                + (argument == null ? "null" : "a " + argument.getClass().getTypeName()));
    }

    static void write(@Nullable Object value, ReplyWriter reply) {
        if (value == null) {
            reply.nil();
        } else if (value instanceof Long
                || value instanceof Integer
                || value instanceof Short
                || value instanceof Byte) {
            reply.integer(((Number) value).longValue());
        } else if (value instanceof Double || value instanceof Float) {
            reply.doubleValue(Double.parseDouble(value.toString()));
        } else if (value instanceof Boolean flag) {
            reply.bool(flag);
        } else if (value instanceof StatusReply status) {
            reply.status(Text.toWire(status.text()));
        } else if (value instanceof Reply other) {
            write(other.node(), reply);
        } else if (value instanceof Collection<?> elements) {
            // A copy, so that the size that is announced holds if another thread changes the collection.
            List<?> copy = new ArrayList<>(elements);
            reply.array(copy.size());
            copy.forEach(element -> write(element, reply));
        } else if (value instanceof Map<?, ?> map) {
            List<Map.Entry<?, ?>> entries = new ArrayList<>(map.entrySet());
            reply.map(entries.size());
            for (Map.Entry<?, ?> entry : entries) {
                write(entry.getKey(), reply);
                write(entry.getValue(), reply);
            }
        } else {
            reply.bulk(argument(value));
        }
    }

    private static void write(ReplyNode node, ReplyWriter reply) {
        Slice text = node.text();
        if (node.isInteger()) {
            reply.integer(node.number());
        } else if (node.isAggregate()) {
            reply.array(node.elements().size());
            node.elements().forEach(element -> write(element, reply));
        } else if (text == null && node.type() == '*') {
            reply.nilArray();
        } else if (text != null && node.isError()) {
            reply.error(text.toString());
        } else if (text != null && node.type() == '+') {
            reply.status(text.toString());
        } else {
            reply.bulkOrNil(text);
        }
    }
}
