package dev.partwise.storage.cleanup;

/** Published at the end of each sweep, for later packages that have things of their own to clear away. */
public record SweepEvent() {}
