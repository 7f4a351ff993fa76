package io.github.embeddedredis.sample;

/** A short link as the API shows it. */
record Link(String code, String url, long hits, long ttlSeconds) {}
