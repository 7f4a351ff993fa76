package io.github.embeddedredis.differential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.support.Conversation;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The differential test's own checks, which need no real Redis. */
class CampaignTest {
    private final Changes changes = new Changes("7.4");

    @Test
    void everyDataCommandIsSentOrHasAReason() {
        Grammar grammar = new Grammar();
        Set<String> sent = IntStream.range(0, 200)
                .mapToObj(seed -> Sequences.of(grammar, changes, seed))
                .flatMap(sequence -> sequence.steps().stream())
                .flatMap(step -> step.requests().stream())
                .map(Command::name)
                .collect(Collectors.toSet());
        assertThat(Coverage.dataCommands("7.4"))
                .extracting(CommandSpec::name)
                .hasSizeGreaterThan(150)
                .isSubsetOf(sent);
        assertThat(CommandTable.redis().all()).extracting(CommandSpec::name).containsAll(Coverage.LEFT_OUT.keySet());
    }

    @Test
    void aWrongReplyShrinksToACaseThatTellsTheServersApart() throws Exception {
        try (EmbeddedRedis right = builder().start();
                EmbeddedRedis wrong =
                        builder().config("rename-command", "PERSIST keep").start()) {
            List<String> lines = firstCase(right, wrong);
            assertThat(lines).hasSize(2).first().asString().startsWithIgnoringCase("> PERSIST");
            Conversation conversation = new Conversation("", "shrunk", lines);
            conversation.play(Conversation.on(right));
            assertThatThrownBy(() -> conversation.play(Conversation.on(wrong))).hasMessageContaining("unknown command");
        }
    }

    @Test
    void theJudgeSeesMessagesAndDataThatNoReplyShows() throws IOException {
        Sequence sequence = new Sequence(
                2,
                Map.of("notify-keyspace-events", "EA"),
                List.of(Step.plain("SET", "a", "1"), Step.plain("INCR", "a")));
        try (EmbeddedRedis first = builder().start();
                EmbeddedRedis second =
                        builder().config("rename-command", "INCR add").start();
                Player player = new Player(first.port(), second.port(), changes)) {
            Transcript all = player.play(sequence);
            List<Transcript.Turn> finalReads =
                    all.turns().subList(2, all.turns().size());
            Judge judge = new Judge(changes);
            assertThat(judge.firstDifference(new Transcript(sequence, finalReads, List.of(), List.of(), 1)))
                    .map(Judge.Difference::kind)
                    .contains("get");
            assertThat(judge.firstDifference(
                            new Transcript(sequence, List.of(), all.expectedMessages(), all.actualMessages(), 1)))
                    .map(Judge.Difference::kind)
                    .contains(Judge.MESSAGES);
        }
    }

    private List<String> firstCase(EmbeddedRedis right, EmbeddedRedis wrong) throws IOException {
        try (Player player = new Player(right.port(), wrong.port(), changes)) {
            Campaign campaign = new Campaign(player, changes, 0);
            for (int commands = 1; campaign.cases().isEmpty() && commands < 50_000; commands += 400) {
                campaign.run(commands);
            }
            return campaign.cases()
                    .get(0)
                    .lines()
                    .filter(line -> !line.matches("(==|#) .*"))
                    .toList();
        }
    }

    private static EmbeddedRedis.Builder builder() {
        return EmbeddedRedis.builder().redisVersion("7.4").config("enable-debug-command", "yes");
    }
}
