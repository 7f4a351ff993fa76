package io.github.embeddedredis.internal.lua;

/** An opaque value that equals only itself, such as JSON's null. */
public final class Userdata {
    private final String address;

    /** Takes what {@code tostring} shows after the type's name. */
    public Userdata(String address) {
        this.address = address;
    }

    String address() {
        return address;
    }
}
