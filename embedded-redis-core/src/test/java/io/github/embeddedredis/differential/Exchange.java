package io.github.embeddedredis.differential;

/** A request, with Redis's reply and ours as raw RESP. */
record Exchange(Command request, String expected, String actual) {
    /** Stands in front of the reply of a command that had to be timed out. It reads as an array around that reply. */
    static final String STILL_BLOCKED = "*2\r\n+blocked\r\n";
}
