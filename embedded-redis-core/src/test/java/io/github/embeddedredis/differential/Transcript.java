package io.github.embeddedredis.differential;

import java.util.List;

/**
 * What the two servers said to a sequence.
 *
 * @param turns the sequence's steps, followed by those that read the final data
 * @param millis how long that took, which is how far the times in two replies can be apart
 */
record Transcript(
        Sequence sequence, List<Turn> turns, List<String> expectedMessages, List<String> actualMessages, long millis) {
    record Turn(Step step, List<Exchange> exchanges) {}
}
