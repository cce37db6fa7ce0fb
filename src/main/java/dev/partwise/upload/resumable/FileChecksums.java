package dev.partwise.upload.resumable;

import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.upload.body.BodyRequest;
import dev.partwise.upload.body.Checksum;
import dev.partwise.upload.body.Checksums;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** The checksums of a whole resumable upload. They come with the creating request and are verified at commit. */
@Component
public final class FileChecksums {
    /** The headers that can describe the whole file. The others always describe one request's body. */
    private static final Set<String> HEADERS = Set.of(Checksum.REPR_DIGEST, "Digest", Checksum.OWNCLOUD);

    private final Database db;

    FileChecksums(Database db) {
        this.db = db;
    }

    /** Returns the whole-file checksums of a creating request, at most one for each algorithm. */
    public static List<Checksum> fromHeaders(BodyRequest creation) {
        Map<String, Checksum> stated = new HashMap<>();
        for (Checksum checksum : Checksum.fromHeaders(creation::header, "the file")) {
            if (HEADERS.contains(checksum.header())
                    && !stated.computeIfAbsent(checksum.algorithm(), first -> checksum)
                            .hex()
                            .equals(checksum.hex())) {
                throw ErrorCode.CHECKSUM_MISMATCH.problem(
                        "The request has two different " + checksum.algorithm() + " checksums for the file.");
            }
        }
        return List.copyOf(stated.values());
    }

    /** Works inside or outside a transaction. */
    public void save(Resumable file, List<Checksum> stated) {
        if (stated.isEmpty()) {
            return;
        }
        String update = "update resumables set checksums = ? where id = ?";
        String json = JsonMapper.shared().writeValueAsString(stated);
        if (db.isWriting()) {
            db.sql(update, json, file.id()).update();
        } else {
            db.updateFor(file.sender().owner(), update, json, file.id());
        }
    }

    List<Checksum> of(String id) {
        return db.sql("select checksums from resumables where id = ? and checksums is not null", id)
                .query((row, n) -> List.of(JsonMapper.shared().readValue(row.getString(1), Checksum[].class)))
                .optional()
                .orElse(List.of());
    }

    /** Returns the checksums of a request's own body. A client may repeat the file's checksums in every request. */
    Checksums ofBody(Resumable file, BodyRequest request) {
        List<Checksum> stated = Checksum.fromHeaders(request::header, "the body");
        return new Checksums(
                stated.stream().anyMatch(checksum -> HEADERS.contains(checksum.header()))
                        ? without(stated, of(file.id()))
                        : stated,
                "the body");
    }

    /** Removes the checksums that only repeat one of the whole file's. */
    static List<Checksum> without(List<Checksum> stated, List<Checksum> ofFile) {
        return stated.stream()
                .filter(checksum -> !HEADERS.contains(checksum.header())
                        || ofFile.stream().noneMatch(whole -> whole.toOwnCloud().equals(checksum.toOwnCloud())))
                .toList();
    }
}
