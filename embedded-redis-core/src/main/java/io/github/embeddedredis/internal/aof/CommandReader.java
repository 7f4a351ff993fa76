package io.github.embeddedredis.internal.aof;

import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Words;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the commands of a file. Unlike a client's parser it takes nothing but their exact form, and knows where the end is. */
final class CommandReader implements Closeable {
    static final String BAD_FORMAT = "Bad file format reading the append only file: ";

    private static final int BUFFER = 64 << 10;
    private static final int MOST_DIGITS = 18;
    private static final int LARGEST_ARRAY = Integer.MAX_VALUE - 16;
    private static final String NEXT_COMMAND = "\r\n*0\r\n$";

    private final Path path;
    private final RandomAccessFile file;
    private final long size;
    private final byte[] buffer = new byte[BUFFER];
    private int position;
    private int limit;
    private long offset;

    CommandReader(Path path, long start) throws IOException {
        this.path = path;
        this.file = new RandomAccessFile(path.toFile(), "r");
        this.size = file.length();
        this.offset = start;
        file.seek(start);
    }

    /** Returns the offset of the next byte. */
    long offset() {
        return offset;
    }

    boolean isAtEnd() {
        return offset >= size;
    }

    /**
     * Returns the next command, or null for an annotation. Damage gives a {@link StorageError}.
     *
     * @throws EOFException if the file ends inside it
     */
    @Nullable
    Request next() throws IOException {
        int kind = read();
        if (kind == '#') {
            while (kind != '\n') {
                kind = read();
            }
            return null;
        }
        long count = header(kind, '*');
        if (count == 0) {
            throw damaged("a command has no name");
        }
        List<Slice> words = new ArrayList<>();
        while (words.size() < count) {
            words.add(word());
        }
        return Request.of(words);
    }

    private long header(int kind, char wanted) throws IOException {
        expect(kind, wanted);
        long number = 0;
        int digits = 0;
        int c = read();
        for (; c >= '0' && c <= '9' && digits < MOST_DIGITS; c = read(), digits++) {
            number = 10 * number + c - '0';
        }
        if (digits == 0 || c != '\r') {
            throw damaged("a length is not a number");
        }
        expect(read(), '\n');
        return number;
    }

    private Slice word() throws IOException {
        long length = header(read(), '$');
        if (length > size - offset) {
            StorageError damage = damaged("a length of " + length + " reaches past the commands that follow it");
            if (restHoldsCommands()) {
                throw damage;
            }
            throw new EOFException();
        }
        if (length > LARGEST_ARRAY) {
            throw damaged("an argument of " + length + " bytes is too long");
        }
        byte[] bytes = new byte[(int) length];
        for (int at = 0; at < bytes.length; ) {
            fill();
            int count = Math.min(limit - position, bytes.length - at);
            System.arraycopy(buffer, position, bytes, at, count);
            position += count;
            offset += count;
            at += count;
        }
        expect(read(), '\r');
        expect(read(), '\n');
        return Slice.of(bytes);
    }

    /**
     * A damaged length in the middle of a file looks like a torn end, and cutting the file there would lose all the rest.
     * It shows in that another command begins later, and the file ends as a command does.
     */
    private boolean restHoldsCommands() throws IOException {
        int matched = 0;
        int lastTwo = 0;
        while (!isAtEnd()) {
            int c = read();
            lastTwo = (lastTwo << 8 | c) & 0xFFFF;
            int shape = c >= '0' && c <= '9' ? '0' : c;
            boolean moreDigits = shape == '0' && matched > 0 && NEXT_COMMAND.charAt(matched - 1) == '0';
            if (matched < NEXT_COMMAND.length() && !moreDigits) {
                matched = shape == NEXT_COMMAND.charAt(matched) ? matched + 1 : c == '\r' ? 1 : 0;
            }
        }
        return matched == NEXT_COMMAND.length() && lastTwo == ('\r' << 8 | '\n');
    }

    private void expect(int found, char wanted) {
        if (found != wanted) {
            throw damaged("expected " + quoted(wanted) + ", found " + quoted(found));
        }
    }

    private static String quoted(int c) {
        return Words.quote(Slice.of(new byte[] {(byte) c}));
    }

    private StorageError damaged(String cause) {
        return StorageError.damaged(path, offset - 1, BAD_FORMAT + cause);
    }

    private int read() throws IOException {
        fill();
        offset++;
        return buffer[position++] & 0xFF;
    }

    private void fill() throws IOException {
        if (position == limit) {
            position = 0;
            limit = Math.max(0, file.read(buffer));
            if (limit == 0) {
                throw new EOFException();
            }
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
