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

    /** What {@link #parse} returns once a request has declared more than can ever fit. */
    public static final int TOO_LARGE = -2;

    private static final int MAX_LINE = 64 * 1024;
    private static final int BULKY = 512;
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
    private final long maxRequest;
    private boolean bulky;
    private boolean skipping;
    // What is left to drop of the argument that is being skipped.
    private long toSkip;

    /** Takes the most heap that one request may need. */
    public RequestParser(long maxRequest) {
        this.maxRequest = maxRequest;
    }

    /** The request that the last successful {@link #parse} found. It may be empty. */
    public Request request() {
        return request;
    }

    /**
     * Parses the request that begins at {@code start}, and returns its size, {@link #INCOMPLETE} or {@link #TOO_LARGE}.
     *
     * @throws CommandError with Redis's protocol error, after which the connection must close
     */
    public int parse(byte[] buffer, int start, int end, long maxBulkLength, boolean authenticated) {
        if (expected == 0) {
            request.restart();
            if (buffer[start] != '*') {
                return parseInline(buffer, start, end);
            }
        }
        int size = findArguments(buffer, start, end, maxBulkLength, authenticated);
        if (size < 0) {
            return size;
        }
        for (int i = 0; i < finished; i++) {
            request.add(buffer, start + bounds[2 * i], bounds[2 * i + 1]);
        }
        expected = 0;
        bulky |= position > BULKY;
        return position;
    }

    /** Does as much of the next {@link #parse} as does not depend on where these bytes will then lie. No request may be unfinished. */
    public void parseAhead(Slice bytes, long maxBulkLength) {
        try {
            if (bytes.at(0) == '*') {
                request.restart();
                findArguments(bytes.array(), bytes.offset(), bytes.offset() + bytes.length(), maxBulkLength, true);
            }
        } catch (CommandError foundAgainByParse) {
            // It stands where it was before the bad header.
        }
    }

    private int findArguments(byte[] buffer, int start, int end, long maxBulkLength, boolean authenticated) {
        if (expected == 0) {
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
            boolean hasHeader = bulkLength >= 0 || parseBulkHeader(buffer, start, end, maxBulkLength, authenticated);
            if (position + bulkLength + (long) Request.ARGUMENT_BYTES * expected > maxRequest) {
                return TOO_LARGE;
            }
            if (!hasHeader) {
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
        return position;
    }

    /** Whether a multibulk request has begun, and is neither whole nor being skipped. */
    public boolean isUnfinished() {
        return expected > 0 && !skipping;
    }

    /** Returns how many bytes of the unfinished request are parsed. */
    public int parsedSize() {
        return isUnfinished() ? position : 0;
    }

    /** Returns the size that the unfinished request has declared so far. */
    public long knownSize() {
        return isUnfinished() ? position + bulkLength + 2 : 0;
    }

    /** Returns the {@link #knownSize} if the awaited argument adds much to it, or else 0. */
    public long sizeWithLongArgument() {
        return bulkLength > position / 8 ? knownSize() : 0;
    }

    /** Returns the heap that the unfinished request's arguments take, besides their bytes. */
    public long memory() {
        return isUnfinished() ? (long) Request.ARGUMENT_BYTES * finished : 0;
    }

    /** Whether it keeps enough of a finished request to be worth a {@link #release}. */
    public boolean isBulky() {
        return bulky;
    }

    /** Gives up the unfinished request, of which so many bytes are there. Returns how many the caller drops now. */
    public int beginSkipping(int available) {
        skipping = true;
        bounds = new int[FIRST_BOUNDS];
        passArgument(available);
        int dropped = position;
        position = 0;
        return dropped;
    }

    public boolean isSkipping() {
        return skipping;
    }

    /** Goes on through the request that was given up, and returns how many bytes the caller drops. */
    public int skip(byte[] buffer, int start, int end, long maxBulkLength) {
        do {
            passArgument(end - start);
        } while (toSkip == 0 && finished < expected && parseBulkHeader(buffer, start, end, maxBulkLength, true));
        int dropped = position;
        position = 0;
        if (toSkip == 0 && finished == expected) {
            expected = 0;
            skipping = false;
        }
        return dropped;
    }

    private void passArgument(int available) {
        if (bulkLength >= 0) {
            toSkip = bulkLength + 2;
            bulkLength = -1;
            finished++;
        }
        int passed = (int) Math.min(toSkip, (long) available - position);
        position += passed;
        toSkip -= passed;
    }

    /** Forgets any unfinished request, for a connection that will send no more. */
    public void reset() {
        expected = 0;
        skipping = false;
        release();
    }

    /** Drops what the last request held, so that an idle connection stays small. */
    public void release() {
        request.release();
        bulky = false;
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
        // A line can be this long only if it arrived behind a command that waited.
        if ((long) Request.ARGUMENT_BYTES * (newline - start) / 2 > maxRequest) {
            throw error("too big inline request");
        }
        bulky |= newline - start > BULKY;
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
