package dev.partwise.links.inbox;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.text.CaseFolding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Numbers the senders of one name. An export's numbers are stored, so that deleting an upload renames nobody's folder. */
final class SenderNumbers {
    private static final Logger log = LoggerFactory.getLogger(SenderNumbers.class);

    private final Database db;
    private final String link;
    private final Map<String, Integer> bySender = new HashMap<>();
    private final Map<String, Integer> highestByName = new HashMap<>();
    private final List<@Nullable Object[]> unsaved = new ArrayList<>();

    SenderNumbers(Database db, String link) {
        this.db = db;
        this.link = link;
        db.sql("select sender, name, number from sender_numbers where link_id = ?", link)
                .query(row -> {
                    bySender.put(row.getString(1), row.getInt(3));
                    highestByName.merge(row.getString(2), row.getInt(3), Math::max);
                });
    }

    /** Starts at 1. The sender is a hash or an id, and the name is stored only as a hash. */
    int of(String sender, String name) {
        return bySender.computeIfAbsent(sender, unknown -> {
            String hash =
                    DigestUtils.sha256Hex(link + " " + CaseFolding.fold(name)).substring(0, 32);
            int number = highestByName.merge(hash, 1, Integer::sum);
            unsaved.add(new @Nullable Object[] {link, sender, hash, number});
            return number;
        });
    }

    /** An export must work on a full disk, so a failure is only logged. */
    void save(String owner) {
        try {
            if (!unsaved.isEmpty()) {
                db.write(owner, () -> {
                    db.updateRows(
                            "insert into sender_numbers (link_id, sender, name, number) values %s on conflict do nothing",
                            "(?, ?, ?, ?)", unsaved);
                    return link;
                });
            }
        } catch (RuntimeException e) {
            log.warn("The folder names of an export were not recorded: {}", e.toString());
        }
    }
}
