package io.github.embeddedredis.extension;

/**
 * One call of an added command. Argument zero is the command's name, and an index that is not below {@link #count()}
 * throws {@link IndexOutOfBoundsException}. Do not implement it: later releases add methods.
 */
public interface Invocation extends ServerContext {
    /** Returns the number of arguments, the name included. */
    int count();

    /** Returns an argument as UTF-8 text. */
    String string(int index);

    /** Returns a copy of an argument's bytes. */
    byte[] bytes(int index);

    /** Returns an argument as an integer, or throws {@link CommandException} with Redis's usual error. */
    long integer(int index);
}
