package dev.partwise.hook.gate;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.Upload;
import dev.partwise.hook.callout.Command;
import dev.partwise.platform.datafolder.DataFolder;
import dev.partwise.platform.db.Ids;
import dev.partwise.upload.commit.Gate;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.util.RawValue;

/** Asks a command, which can read each file at its {@code local_path}. Exit status 0 accepts. */
final class CommandGate implements Gate {
    private final Command command;
    private final DataFolder folder;
    private final JsonMapper json;

    CommandGate(Command command, DataFolder folder, JsonMapper json) {
        this.command = command;
        this.folder = folder;
        this.json = json;
    }

    @Override
    public void check(Pending pending) throws IOException {
        Path copies = Files.createDirectory(folder.temporaryPath());
        try {
            Upload upload = pending.upload();
            JsonNode event = json.valueToTree(Gates.pendingEvent(upload.withoutText(), pending.actor()));
            // As a tree, the sender's JSON can take many times its size.
            ((ObjectNode) event.get("data"))
                    .putPOJO("fields", upload.fields())
                    .putRawValue("json", new RawValue(requireNonNullElse(upload.json(), "null")));
            List<Path> files = new ArrayList<>();
            for (JsonNode file : event.at("/data/files")) {
                Path local = local(pending, files.size(), copies);
                ((ObjectNode) file).put("local_path", local.toString());
                files.add(local);
            }
            List<String> before = fingerprints(files);
            Command.Outcome outcome = command.run("msg_" + Ids.next(), json.writeValueAsString(event));
            if (outcome.isBroken()) {
                throw new IOException(command + " ended with " + outcome.describe());
            }
            if (outcome.exit() != 0) {
                throw Gates.rejected(reason(outcome, files, pending.upload()));
            }
            if (!fingerprints(files).equals(before)) {
                throw new IOException(command + " changed a file that it may only read");
            }
        } finally {
            FileSystemUtils.deleteRecursively(copies.toFile());
        }
    }

    private Path local(Pending pending, int index, Path copies) throws IOException {
        Optional<Path> stored = pending.blobs().file(pending.keyOf().apply(index));
        if (stored.isPresent()) {
            return stored.get();
        }
        Path copy = copies.resolve(index + ".bin");
        try (InputStream in = pending.open(index);
                OutputStream out = folder.guard(Files.newOutputStream(copy))) {
            in.transferTo(out);
        }
        return copy;
    }

    private static List<String> fingerprints(List<Path> files) throws IOException {
        List<String> fingerprints = new ArrayList<>();
        for (Path file : files) {
            BasicFileAttributes state = Files.readAttributes(file, BasicFileAttributes.class);
            fingerprints.add(state.fileKey() + " " + state.size() + " " + state.lastModifiedTime());
        }
        return fingerprints;
    }

    /** Uses standard output, or else the last line of standard error, since a stack trace may precede it. */
    private static String reason(Command.Outcome outcome, List<Path> files, Upload upload) {
        String errors = outcome.errors().strip();
        String reason = outcome.output().isBlank() ? errors.substring(errors.lastIndexOf('\n') + 1) : outcome.output();
        for (int i = 0; i < files.size(); i++) {
            reason = reason.replace(
                    files.get(i).toString(), upload.files().get(i).path());
        }
        return reason;
    }
}
