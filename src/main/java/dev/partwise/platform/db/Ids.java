package dev.partwise.platform.db;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.SecureRandom;

/** Unguessable identifiers, in lower case so that they also work as file names on any system. */
public final class Ids {
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final String ALPHABET = "abcdefghijklmnopqrstuvwxyz234567";

    private Ids() {}

    /** 130 random bits. */
    public static String next() {
        return random(26);
    }

    /** A random id after a prefix that changes each second, so that new rows share index pages. */
    public static String clustered() {
        return Long.toString(System.currentTimeMillis() / 1000, 36) + next();
    }

    /** Each character has five random bits. */
    public static String random(int length) {
        byte[] id = new byte[length];
        RANDOM.nextBytes(id);
        for (int i = 0; i < length; i++) {
            id[i] = (byte) ALPHABET.charAt(id[i] & 31);
        }
        return new String(id, US_ASCII);
    }

    /** Whether a client's text could be an id. Other text is never sent to the database. */
    public static boolean isPlausible(String text) {
        return text.length() <= 64 && text.chars().allMatch(c -> c > ' ' && c < 127);
    }
}
