package io.github.embeddedredis.fuzz;

import java.util.List;

/** A parser under a fuzzer. Inputs have one character for each byte, and none may reach a socket or another's file. */
public interface Target extends AutoCloseable {
    /** Returns inputs to start from. */
    List<String> seeds() throws Exception;

    /** Returns whether the input was accepted. Anything that it throws is a finding. */
    boolean accepts(String input) throws Exception;

    @Override
    default void close() {}
}
