package io.github.embeddedredis.internal.resp;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Words;
import java.util.Arrays;
import java.util.List;

/**
 * Finds whole requests, multibulk or inline, in bytes that arrive in any pieces. It remembers how far it has come in an
 * unfinished request, counted from that request's start, so the caller may move the bytes between calls and no
 * argument is parsed twice. A declared length reserves nothing.
 */
public final class RequestParser {
    /** What {@link #parse} returns while the request is not whole. */
    public static final int INCOMPLETE = -1;

    private static final int MAX_LINE = 64 * 1024;
    private static final int MAX_ARGUMENTS_BEFORE_AUTH = 10;
    private static final int MAX_BULK_BEFORE_AUTH = 16 * 1024;
    private static final int FIRST_BOUNDS = 8;

    private final Request request = new Request();

    // An offset and a length for each finished argument.
    private int[] bounds = new int[FIRST_BOUNDS];
    private int finished;
    private int expected;
    private int position;
    private long bulkLength = -1;

    /** The request that the last successful {@link #parse} found. It may be empty. */
    public Request request() {
        return request;
    }

    /**
     * Parses the request that begins at {@code start}, and returns its size or {@link #INCOMPLETE}.
     *
     * @throws CommandError with Redis's protocol error, after which the connection must close
     */
    public int parse(byte[] buffer, int start, int end, long maxBulkLength, boolean authenticated) {
        if (expected == 0) {
            request.restart();
            if (buffer[start] != '*') {
                return parseInline(buffer, start, end);
            }
            int lineEnd = lineEnd(buffer, start, end, "too big mbulk count string");
            if (lineEnd == INCOMPLETE) {
                return INCOMPLETE;
            }
            long count = Numbers.parse(buffer, start + 1, lineEnd - start - 1, Long.MAX_VALUE);
            if (count > Integer.MAX_VALUE) {
                throw error("invalid multibulk length");
            }
            if (count > MAX_ARGUMENTS_BEFORE_AUTH && !authenticated) {
                throw error("unauthenticated multibulk length");
            }
            position = lineEnd + 2 - start;
            expected = (int) Math.max(count, 0);
            finished = 0;
        }
        while (finished < expected) {
            if (bulkLength < 0 && !parseBulkHeader(buffer, start, end, maxBulkLength, authenticated)) {
                return INCOMPLETE;
            }
            if (end - start - position - 2L < bulkLength) {
                return INCOMPLETE;
            }
            if (2 * finished == bounds.length) {
                bounds = Arrays.copyOf(bounds, bounds.length * 2);
            }
            bounds[2 * finished] = position;
            bounds[2 * finished + 1] = (int) bulkLength;
            finished++;
            position += (int) bulkLength + 2;
            bulkLength = -1;
        }
        for (int i = 0; i < finished; i++) {
            request.add(buffer, start + bounds[2 * i], bounds[2 * i + 1]);
        }
        expected = 0;
        return position;
    }

    /** Drops what the last request held, so that an idle connection stays small. */
    public void release() {
        request.release();
        if (expected == 0 && bounds.length > 8 * FIRST_BOUNDS) {
            bounds = new int[FIRST_BOUNDS];
        }
    }

    private boolean parseBulkHeader(byte[] buffer, int start, int end, long maxBulkLength, boolean authenticated) {
        int header = start + position;
        int lineEnd = lineEnd(buffer, header, end, "too big bulk count string");
        if (lineEnd == INCOMPLETE) {
            return false;
        }
        if (buffer[header] != '$') {
            throw error("expected '$', got '" + (char) (buffer[header] & 0xFF) + "'");
        }
        long length = Numbers.parse(buffer, header + 1, lineEnd - header - 1, -1);
        if (length < 0 || length > maxBulkLength) {
            throw error("invalid bulk length");
        }
        if (length > MAX_BULK_BEFORE_AUTH && !authenticated) {
            throw error("unauthenticated bulk length");
        }
        bulkLength = length;
        position = lineEnd + 2 - start;
        return true;
    }

    private int parseInline(byte[] buffer, int start, int end) {
        int newline = find(buffer, start, end, '\n', "too big inline request");
        if (newline == INCOMPLETE) {
            return INCOMPLETE;
        }
        List<Slice> words = Words.split(new Slice(buffer, start, newline - start));
        if (words == null) {
            throw error("unbalanced quotes in request");
        }
        for (Slice word : words) {
            request.add(word.array(), word.offset(), word.length());
        }
        return newline + 1 - start;
    }

    /** Returns the index of a header's carriage return, once the byte after it has arrived too. */
    private static int lineEnd(byte[] buffer, int from, int end, String tooLong) {
        int found = find(buffer, from, end, '\r', tooLong);
        return found == end - 1 ? INCOMPLETE : found;
    }

    /** As in Redis, a line with a zero byte in it never ends. */
    private static int find(byte[] buffer, int from, int end, char wanted, String tooLong) {
        for (int i = from; i < end && buffer[i] != 0; i++) {
            if (buffer[i] == wanted) {
                return i;
            }
        }
        if (end - from > MAX_LINE) {
            throw error(tooLong);
        }
        return INCOMPLETE;
    }

    private static CommandError error(String cause) {
        return CommandError.err("Protocol error: " + cause);
    }
}
