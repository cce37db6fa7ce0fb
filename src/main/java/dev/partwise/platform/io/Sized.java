package dev.partwise.platform.io;

import java.util.Collection;

/** A file, or a piece of one. */
public interface Sized {
    /** In bytes. */
    long size();

    static long total(Collection<? extends Sized> all) {
        long total = 0;
        for (Sized one : all) {
            total += one.size();
        }
        return total;
    }
}
