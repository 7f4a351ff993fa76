package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.util.Slice;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A snapshot that is arriving from the master, either after its length or before an end mark. */
final class Download {
    private static final String MARKED = "$EOF:";

    private final Node node;
    private final Channel channel;
    private final ByteLog bytes = new ByteLog(0);
    private boolean announced;
    private @Nullable String endMark;
    private long length = -1;

    Download(Node node, Channel channel) {
        this.node = node;
        this.channel = channel;
    }

    /** Takes what has come, and tells whether that was all. */
    boolean advance() throws IOException {
        if (!announced && !readAnnouncement()) {
            return false;
        }
        Slice unused = channel.unused();
        // The last bytes may be the start of the mark.
        int count = (int)
                (endMark == null
                        ? Math.min(unused.length(), length - bytes.end())
                        : Math.max(0, unused.length() - endMark.length()));
        StagedLoad.checkRoom(node, bytes.size() + count, 0);
        bytes.append(unused.sub(0, count));
        channel.consume(count);
        if (endMark != null && channel.unused().toString().equals(endMark)) {
            channel.consume(endMark.length());
            return true;
        }
        return bytes.end() == length;
    }

    private boolean readAnnouncement() throws IOException {
        String line = channel.line();
        while (line != null && line.isEmpty()) {
            line = channel.line();
        }
        if (line == null) {
            return false;
        }
        if (line.startsWith(MARKED) && line.length() == MARKED.length() + History.ID_LENGTH) {
            endMark = line.substring(MARKED.length());
        } else if (line.matches("\\$\\d{1,18}")) {
            length = Long.parseLong(line.substring(1));
        } else {
            throw new IOException("the master sent no snapshot, but: " + Handshake.shown(line));
        }
        announced = true;
        return true;
    }

    ByteLog bytes() {
        return bytes;
    }

    /** Returns -1 if it is not known. */
    long length() {
        return length;
    }
}
