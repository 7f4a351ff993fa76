package io.github.embeddedredis.internal.server;

/** Where a client on this machine reaches the server over TCP. */
public record Endpoint(String host, int port) {}
