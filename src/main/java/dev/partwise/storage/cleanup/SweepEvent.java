package dev.partwise.storage.cleanup;

/** Published at the end of each sweep, so that other areas can do their own clean-up. */
public record SweepEvent() {}
