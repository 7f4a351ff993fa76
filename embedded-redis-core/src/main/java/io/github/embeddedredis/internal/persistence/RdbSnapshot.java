package io.github.embeddedredis.internal.persistence;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.rdb.Crc64;
import io.github.embeddedredis.internal.rdb.RdbEncoder;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Version;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;

/** A snapshot as an RDB file. The version is known only at the end, so the header and the checksum are written last. */
public final class RdbSnapshot implements SnapshotFormat {
    private static final int OLDEST_VERSION = 10;
    private static final int BLOCK = 256 << 10;

    private final RdbEncoder encoder;
    private final boolean checksum;
    private final boolean isAofBase;
    private int firstVersion = OLDEST_VERSION;
    private boolean started;
    private int selected = -1;

    public RdbSnapshot(Config config, Keyspace keyspace, boolean isAofBase) {
        this.isAofBase = isAofBase;
        long nowMillis = keyspace.now();
        encoder = new RdbEncoder(config, keyspace.use());
        checksum = config.setting("rdbchecksum").isYes();
        encoder.aux("redis-ver", Version.REDIS);
        encoder.aux("redis-bits", "64");
        encoder.aux("ctime", Long.toString(nowMillis / 1000));
        encoder.aux("aof-base", isAofBase ? "1" : "0");
    }

    /** For a copy whose header cannot be corrected. Call it before any bytes are taken. */
    public void fixVersion(int version) {
        firstVersion = version;
        encoder.limitVersion(version);
    }

    public void aux(String name, String value) {
        encoder.aux(name, value);
    }

    @Override
    public boolean isAofBase() {
        return isAofBase;
    }

    @Override
    public void function(Slice source) {
        encoder.function(source);
    }

    @Override
    public void database(int index, int keys, int expiring) {
        select(index);
        encoder.sizes(keys, expiring);
    }

    @Override
    public void key(int database, Entry entry, long deadline) {
        select(database);
        encoder.entry(entry, deadline);
    }

    private void select(int database) {
        if (database != selected) {
            selected = database;
            encoder.select(database);
        }
    }

    @Override
    public int size() {
        return encoder.size();
    }

    @Override
    public byte[] take() {
        byte[] bytes = encoder.take();
        if (started) {
            return bytes;
        }
        started = true;
        byte[] header = RdbEncoder.header(firstVersion);
        return ByteBuffer.allocate(header.length + bytes.length)
                .put(header)
                .put(bytes)
                .array();
    }

    @Override
    public void finish(FileChannel file) throws IOException {
        DiskWriter.write(file, new byte[] {(byte) RdbEncoder.EOF});
        DiskWriter.write(file.position(0), RdbEncoder.header(encoder.version()));
        Crc64 crc = new Crc64();
        ByteBuffer block = ByteBuffer.allocate(BLOCK);
        file.position(checksum ? 0 : file.size());
        while (file.read(block.clear()) > 0) {
            crc.update(block.array(), 0, block.position());
        }
        DiskWriter.write(
                file,
                ByteBuffer.allocate(Long.BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putLong(crc.value())
                        .array());
    }
}
