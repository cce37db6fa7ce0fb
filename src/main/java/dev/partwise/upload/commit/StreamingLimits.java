package dev.partwise.upload.commit;

import dev.partwise.files.quota.StorageLimit;
import dev.partwise.platform.http.Caller;
import java.io.IOException;

/**
 * Checks limits while the body arrives, so that no more is written than could be kept. A chunk skips some checks,
 * because it may have been charged already and only the start of a file shows its type.
 */
final class StreamingLimits {
    private final Caller caller;
    private final StorageLimit.Room room;
    private final Gate gate;
    private final SenderRules rules;
    private final ChunkReceiver chunks;
    private boolean chunk;
    private long charged = -1;

    StreamingLimits(Caller caller, StorageLimit.Room room, Gate gate, SenderRules rules, ChunkReceiver chunks) {
        this.rules = rules;
        this.caller = caller;
        this.room = room;
        this.gate = gate;
        this.chunks = chunks;
    }

    void fieldSeen(String name) {
        chunk |= chunks.isChunkField(name);
    }

    void expectChunk() {
        chunk = true;
    }

    /** Runs before the first field, when any request may still turn out to be a chunk. */
    void checkDeclared(long bytes) {
        rules.checkSize(bytes / Math.max(1, room.files()));
        if (bytes > room.bytes()) {
            charged = charged < 0 ? chunks.chargedBytes(caller).orElse(0L) : charged;
            room.check(0, bytes - charged);
        }
    }

    void checkFiles(long files) {
        if (files == 1 && !chunk) {
            rules.checkRate();
        }
        room.check(chunk && files == 1 ? 0 : files, 0);
    }

    void checkWritten(long bytes) {
        if (chunk) {
            checkDeclared(bytes);
        } else {
            room.check(0, bytes);
        }
    }

    void checkType(String path, String contentType) {
        if (!chunk) {
            rules.checkType(path, contentType);
            gate.checkType(path, contentType);
        }
    }

    /** Also runs the type checks that were skipped because the request looked like a chunk. */
    void checkGates(Gate.Pending pending) throws IOException {
        if (chunk) {
            pending.upload().files().forEach(file -> gate.checkType(file.path(), file.contentType()));
        }
        gate.check(pending);
    }
}
