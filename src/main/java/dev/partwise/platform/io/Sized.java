package dev.partwise.platform.io;

import java.util.Collection;

/** A file, or a piece of one. */
public interface Sized {
    /** In bytes. */
    long size();

    static long total(Collection<? extends Sized> all) {
        return all.stream().mapToLong(Sized::size).sum();
    }
}
