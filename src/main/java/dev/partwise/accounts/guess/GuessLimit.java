package dev.partwise.accounts.guess;

/** Limits the wrong passwords that one IP address tries for one account or link. The counts are in the table failures. */
public interface GuessLimit {
    /** The time until which no password is checked, in milliseconds. It is in the past if one can be checked now. */
    long blockedUntil();

    /** Runs in a transaction. */
    void countFailure();
}
