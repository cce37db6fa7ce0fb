package dev.partwise.platform.db;

import java.io.IOException;

/** What has to succeed before a write may begin. */
public interface BeforeCommit {
    void run() throws IOException;
}
