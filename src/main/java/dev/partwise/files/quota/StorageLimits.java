package dev.partwise.files.quota;

import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Sender;
import java.util.List;
import org.springframework.stereotype.Component;

/** Combines all limits. {@link #room} allows an early refusal, but only the charge in the commit is free of races. */
@Component
public final class StorageLimits {
    private final List<StorageLimit> all;

    StorageLimits(List<StorageLimit> all) {
        this.all = all;
    }

    public StorageLimit.Room room(Sender sender) {
        return all.stream()
                .map(storageLimit -> storageLimit.room(sender))
                .reduce(
                        StorageLimit.Room.ENDLESS,
                        (a, b) -> new StorageLimit.Room(
                                Math.min(a.files(), b.files()), Math.min(a.bytes(), b.bytes()), (files, bytes) -> {
                                    a.check(files, bytes);
                                    b.check(files, bytes);
                                }));
    }

    /** Call in a transaction. A negative number refunds an earlier charge, and is never refused. */
    public void charge(Sender sender, long bytes) {
        charge(sender, 0, bytes, "");
    }

    /** In a transaction: refuses a coming upload that will not fit. Only an account also reserves the room. */
    public void announce(Sender sender, long files, long bytes) {
        if (sender.link() == null) {
            charge(sender, bytes);
        } else {
            check(sender, files, bytes, "");
        }
    }

    private void charge(Sender sender, long files, long bytes, String hint) {
        check(sender, files, bytes, hint);
        if (bytes != 0) {
            all.forEach(storageLimit -> storageLimit.count(sender, bytes));
        }
    }

    private void check(Sender sender, long files, long bytes, String hint) {
        if (files <= 0 && bytes <= 0) {
            return;
        }
        for (StorageLimit storageLimit : all) {
            storageLimit.lookUpRoom(sender).check(room -> {
                try {
                    room.check(files, bytes);
                } catch (Problem full) {
                    throw hint.isEmpty() ? full : full.code().problem(full.detail() + hint);
                }
            });
        }
    }

    /** How the names, fields and JSON that came through a link were counted, in bytes. */
    public record TextCharge(long waived, long charged) {}

    /** Call in a transaction. Only text that comes through a link is charged. */
    public TextCharge chargeText(Sender sender, long text) {
        if (sender.link() == null) {
            return new TextCharge(0, 0);
        }
        long waived = 0;
        for (StorageLimit storageLimit : all) {
            waived += storageLimit.waive(sender, text - waived);
        }
        charge(
                sender,
                0,
                text - waived,
                " Folders, file names and fields count too, past the link's first 1 MB of them.");
        return new TextCharge(waived, text - waived);
    }

    /** In a transaction: refunds text that never became part of an upload. */
    public void takeBack(Sender sender, TextCharge text) {
        all.forEach(storageLimit -> storageLimit.waive(sender, -text.waived()));
        charge(sender, -text.charged());
    }

    /** Call in the upload's transaction. Returns the bytes charged for its text. */
    public long chargeStored(Upload upload, long text) {
        charge(upload.sender(), upload.files().size(), upload.size(), "");
        long charged = chargeText(upload.sender(), text).charged();
        all.forEach(storageLimit ->
                storageLimit.countStored(upload.sender(), upload.files().size(), upload.size() + charged));
        return charged;
    }

    /** In a transaction: refunds an upload that its sender has undone, to the link too. */
    public void undo(Upload upload, long bytes) {
        charge(upload.sender(), -bytes);
        all.forEach(storageLimit ->
                storageLimit.countStored(upload.sender(), -upload.files().size(), -bytes));
    }

    /** In a transaction: the same for the link alone, before a delete that refunds the space. */
    public void refundLink(Upload upload) {
        undo(upload, upload.size());
        all.forEach(
                storageLimit -> storageLimit.count(Sender.direct(upload.sender().owner(), ""), upload.size()));
    }

    /** In a transaction: refunds deleted files. A request link gets no refund: it counts all it has received. */
    public void free(String owner, long bytes) {
        charge(Sender.direct(owner, ""), -bytes);
    }

    public long trashCapacity(String owner) {
        return all.stream().mapToLong(limit -> limit.trashCapacity(owner)).min().orElse(Long.MAX_VALUE);
    }
}
