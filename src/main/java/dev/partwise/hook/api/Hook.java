package dev.partwise.hook.api;

/** What request and response hooks share. One instance serves all requests, from many threads at once. */
public interface Hook {
    /** Lower runs first; equal ones run in the order of their class names. Keep between -1000 and 1000. */
    default int order() {
        return 0;
    }
}
