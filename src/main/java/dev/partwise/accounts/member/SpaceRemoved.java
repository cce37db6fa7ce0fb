package dev.partwise.accounts.member;

/** Published inside the write that removes a shared space, or an account with its personal one. */
public record SpaceRemoved(String id) {}
