package io.github.embeddedredis.internal.server;

/**
 * What a running node of a topology says of its part in replication.
 *
 * @param stream the id of the stream of changes that its data are the result of
 * @param offset how many bytes of that stream it has
 * @param hasStream false until it has synchronized for the first time in this run
 * @param masterPort the port that it follows, or zero in a master
 * @param linkUp whether it is in touch with its master
 * @param downSeconds for how long it has not been, or -1 if it never was
 * @param hung whether a fault makes it hang
 * @param paused whether {@code CLIENT PAUSE} is in force
 * @param refusing whether a fault keeps new connections out
 */
record Vitals(
        String stream,
        long offset,
        boolean hasStream,
        int masterPort,
        boolean linkUp,
        long downSeconds,
        boolean hung,
        boolean paused,
        boolean refusing) {}
