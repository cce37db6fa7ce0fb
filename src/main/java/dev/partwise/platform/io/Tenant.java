package dev.partwise.platform.io;

/**
 * A group of requests that count together in the {@link MemoryBudget}: an account, a link or an IP address.
 *
 * @param share the fraction that it may use of the memory and threads that all others leave, from 0 to 1
 */
public record Tenant(String name, double share) {}
