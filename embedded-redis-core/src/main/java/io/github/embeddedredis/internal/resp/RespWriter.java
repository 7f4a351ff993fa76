package io.github.embeddedredis.internal.resp;

import io.github.embeddedredis.internal.util.Numbers;
import org.jspecify.annotations.Nullable;

/** Writes replies as bytes, for a client with a socket. */
public final class RespWriter extends ReplyWriter {
    private static final int HEADER = 1 + Numbers.MAX_LENGTH + 2;

    private final OutputBuffer output;
    private @Nullable RespWriter aside;

    public RespWriter(OutputBuffer output) {
        this.output = output;
    }

    @Override
    protected void line(char type, String text) {
        int length = text.length();
        byte[] target = output.reserve(length + 3);
        int at = output.position();
        target[at++] = (byte) type;
        for (int i = 0; i < length; i++) {
            target[at++] = (byte) text.charAt(i);
        }
        endLine(target, at);
    }

    @Override
    protected void number(char type, long value) {
        byte[] target = output.reserve(HEADER);
        int at = output.position();
        target[at] = (byte) type;
        endLine(target, Numbers.write(value, target, at + 1));
    }

    @Override
    protected void blob(char type, byte[] bytes, int offset, int length) {
        number(type, length);
        output.append(bytes, offset, length);
        endLine(output.reserve(2), output.position());
    }

    private void endLine(byte[] target, int at) {
        target[at] = '\r';
        target[at + 1] = '\n';
        output.commit(at + 2);
    }

    @Override
    public boolean isOverflowing() {
        return output.isOverflowing();
    }

    @Override
    public ReplyWriter aside() {
        if (aside == null) {
            aside = new RespWriter(output.newSideBuffer());
        }
        aside.setResp3(isResp3());
        return aside;
    }

    @Override
    public void appendAside() {
        if (aside != null) {
            output.takeOver(aside.output);
            aside = null;
        }
    }

    @Override
    public long mark() {
        return output.size();
    }

    @Override
    public void rewind(long mark) {
        output.truncate(mark);
    }
}
