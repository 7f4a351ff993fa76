package io.github.embeddedredis.internal.resp;

/** Drops the replies of a client that has turned them off. It has no state, so all clients share one. */
public final class MutedWriter extends ReplyWriter {
    public static final MutedWriter INSTANCE = new MutedWriter();

    private MutedWriter() {}

    @Override
    public boolean isResp3() {
        return false;
    }

    @Override
    public void setResp3(boolean resp3) {}

    @Override
    protected void line(char type, String text) {}

    @Override
    protected void number(char type, long value) {}

    @Override
    protected void blob(char type, byte[] bytes, int offset, int length) {}

    /** True, so that a loop which only writes ends at once. */
    @Override
    public boolean isOverflowing() {
        return true;
    }

    @Override
    public long mark() {
        return 0;
    }

    @Override
    public void rewind(long mark) {}
}
