package dev.partwise.links.request;

import dev.partwise.files.quota.StorageLimit;
import dev.partwise.links.FileRequest;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Lookup;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.settings.Sizes;
import org.springframework.stereotype.Component;

/** Enforces a request link's limits on files and bytes. */
@Component
final class RequestLimits implements StorageLimit {
    /** Bytes of names, fields and JSON per link that are not charged, so that an ordinary note is free. */
    private static final long FREE_TEXT = 1 << 20;

    private final Database db;
    private final Links links;

    RequestLimits(Database db, Links links) {
        this.db = db;
        this.links = links;
    }

    @Override
    public Lookup<Room> lookUpRoom(Sender sender) {
        return sender.link() == null
                ? Lookup.of(Room.ENDLESS)
                : links.lookUp(LinkType.REQUEST, sender.link().id()).map(link -> room(link));
    }

    private static Room room(FileRequest link) {
        link.checkOpen();
        if (link.isSpent()) {
            return new Room(0, 0, (files, bytes) -> link.checkActive());
        }
        long filesLeft = link.maxFiles() == null
                ? Long.MAX_VALUE
                : Math.max(0, link.maxFiles() - link.used().files());
        long bytesLeft = link.maxBytes() == null
                ? Long.MAX_VALUE
                : Math.max(0, link.maxBytes() - link.used().heldBytes());
        return new Room(filesLeft, bytesLeft, (files, bytes) -> {
            throw ErrorCode.QUOTA_EXCEEDED.problem("This link has room for only "
                    + (files > filesLeft
                            ? filesLeft + " more files (max_files)"
                            : Sizes.format(bytesLeft) + " more (max_bytes)")
                    + ". Send less, or ask for a new link.");
        });
    }

    @Override
    public void count(Sender sender, long bytes) {
        if (sender.link() != null) {
            db.queue("update links set held_bytes = held_bytes + ? where id = ?", bytes, sender.linkId());
        }
    }

    @Override
    public void countStored(Sender sender, long files, long bytes) {
        if (sender.link() != null) {
            db.queue("update links set uses = uses + ?, bytes = bytes + ? where id = ?", files, bytes, sender.linkId());
        }
    }

    @Override
    public long waive(Sender sender, long text) {
        if (sender.link() == null || text == 0) {
            return 0;
        }
        long waived = text < 0
                ? text
                : Math.min(
                        text,
                        db.sql("select ? - text_waived from links where id = ?", FREE_TEXT, sender.linkId())
                                .query((row, n) -> row.getLong(1))
                                .optional()
                                .orElse(0L));
        db.queue("update links set text_waived = text_waived + ? where id = ?", waived, sender.linkId());
        return waived;
    }
}
