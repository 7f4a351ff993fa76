package io.github.embeddedredis.internal.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.support.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class OutputBufferTest {
    @Test
    void whenTheHeapIsShortTheLargestBacklogGivesWay() {
        BufferBudget budget = new BufferBudget(12_000_000);
        List<Integer> closed = new ArrayList<>();
        for (int size : List.of(1_500_000, 2_000_000, 1_400_000, 700_000)) {
            new RespWriter(new OutputBuffer(budget, () -> closed.add(size))).bulk(Slice.of(new byte[size]));
        }
        assertThat(closed).containsExactly(2_000_000);
    }

    @Property(tries = 60, seed = "1")
    void deliversWhatWasWrittenAndNotTakenBack(@ForAll long seed) {
        Random random = new Random(seed);
        OutputBuffer output = new OutputBuffer(new BufferBudget(Long.MAX_VALUE), () -> {});
        RespWriter writer = new RespWriter(output);
        StringBuilder model = new StringBuilder();
        for (int step = 0; step < 200; step++) {
            String text =
                    Character.toString('a' + step % 26).repeat(random.nextInt(random.nextBoolean() ? 40 : 40_000));
            long mark = writer.mark();
            boolean bulk = random.nextBoolean();
            if (bulk) {
                writer.bulk(text);
            } else {
                writer.status(text);
            }
            if (random.nextInt(3) == 0) {
                writer.rewind(mark);
            } else {
                model.append(bulk ? Wire.bulk(text) : "+" + text + "\r\n");
            }
            ByteBuffer socket = ByteBuffer.allocate(random.nextInt(30_000));
            output.peek(socket);
            int taken = random.nextBoolean() ? socket.position() : random.nextInt(socket.position() + 1);
            assertThat(new String(socket.array(), 0, taken, ISO_8859_1)).isEqualTo(model.substring(0, taken));
            output.consume(taken);
            model.delete(0, taken);
            assertThat(output.size()).isEqualTo(model.length());
        }
    }
}
