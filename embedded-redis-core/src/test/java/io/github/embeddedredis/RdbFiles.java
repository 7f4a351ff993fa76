package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.rdb.RdbReader;
import io.github.embeddedredis.internal.rdb.RdbRecord;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.support.Servers;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A server that saves, and one that loads. */
abstract class RdbFiles {
    @TempDir
    Path directory;

    @AutoClose
    EmbeddedRedisServer source;

    @AutoClose
    final EmbeddedRedisServer redis = Servers.frozen(builder());

    @BeforeEach
    void start() {
        source = Servers.frozen(builder().dir(directory).config("save", ""));
    }

    EmbeddedRedis.Builder builder() {
        return EmbeddedRedis.builder();
    }

    byte[] saved() throws IOException {
        source.call("SAVE");
        return Files.readAllBytes(directory.resolve("dump.rdb"));
    }

    static RdbReader read(InputStream in, Consumer<RdbRecord> keys) {
        RdbReader reader = new RdbReader(in, new Config(), new Entropy(new SplittableRandom(1)));
        RdbReader.Sink sink = new RdbReader.Sink() {
            @Override
            public void function(Slice library) {}

            @Override
            public void key(RdbRecord record) {
                keys.accept(record);
            }
        };
        while (reader.next(sink)) {
            assertThat(reader.offset()).isPositive();
        }
        return reader;
    }
}
