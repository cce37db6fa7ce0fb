package dev.partwise.platform.io;

/**
 * Someone whose requests count together in the {@link MemoryBudget}, such as an account, a link or an IP address.
 *
 * @param share how much they may hold of the memory and the threads that all others leave, from 0 to 1
 */
public record Tenant(String name, double share) {}
