package io.github.embeddedredis.internal.acl;

/** Who a client acts as. */
public final class User {
    private final String name;

    User(String name) {
        this.name = name;
    }

    /** Returns its name, with one character for each byte. */
    public String name() {
        return name;
    }
}
