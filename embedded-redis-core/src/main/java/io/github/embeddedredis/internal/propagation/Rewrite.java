package io.github.embeddedredis.internal.propagation;

import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.StreamId;

/** Takes the words of a command, one after another. */
public interface Rewrite {
    /** Ignores them. */
    Rewrite NOWHERE = new Rewrite() {
        @Override
        public Rewrite add(Slice word) {
            return this;
        }

        @Override
        public Rewrite add(String word) {
            return this;
        }

        @Override
        public Rewrite add(long number) {
            return this;
        }

        @Override
        public Rewrite add(StreamId id) {
            return this;
        }

        @Override
        public Rewrite add(Request request, int from, int to) {
            return this;
        }
    };

    Rewrite add(Slice word);

    Rewrite add(String word);

    Rewrite add(long number);

    Rewrite add(StreamId id);

    /** Adds a request's arguments from one index up to, but not including, another. */
    Rewrite add(Request request, int from, int to);
}
