package dev.partwise.ops.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.partwise.storage.blob.BlobStore;
import dev.partwise.support.Bytes;
import dev.partwise.support.Cluster;
import dev.partwise.support.Commands;
import dev.partwise.support.Dav;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.JarServer;
import dev.partwise.support.PackedFiles;
import dev.partwise.support.TestServer;
import dev.partwise.support.Tus;
import dev.partwise.support.Wire;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandsIT {
    private final Path data = TestServer.newFolder();

    private ProcessBuilder command(String... arguments) {
        ProcessBuilder builder = JarServer.command(arguments);
        builder.command().add("--partwise.data-dir=" + data);
        builder.environment().put("LC_ALL", "C.UTF-8");
        return builder;
    }

    private Commands.Result run(String... arguments) throws IOException {
        return Commands.run(command(arguments));
    }

    @Test
    void helpAndWrongUsageAreExplained() throws IOException {
        assertThat(run("--help").ok()).contains("verify", "backup", "migrate", "export", "reset-password");
        assertThat(run("backup", "--help").ok()).contains("FOLDER");
        assertThat(run("verfy").exit()).isEqualTo(2);
        assertThat(run("verify").output()).contains("no database");
        assertThat(run("verify", "--partwise.data-dri=x").output()).contains("partwise.data-dri");
    }

    @Test
    void verifyNamesTheDamagedAndTheMissingAndExportDoesNotCountThem(@TempDir Path tree) throws IOException {
        try (TestServer server = TestServer.startIn(data)) {
            server.http()
                    .upload(new Form()
                            .file("fine", "1")
                            .file("rotten", "to rot")
                            .file("lost", new byte[70_000]));
            assertThat(run("verify").ok()).contains("Verified 3 blobs");
            Path pack = PackedFiles.packs(data).get(0);
            try (RandomAccessFile file = new RandomAccessFile(pack.toFile(), "rw")) {
                file.seek(PackedFiles.find(pack, "to rot".getBytes(UTF_8)));
                file.write('x');
            }
            try (Stream<Path> files = Files.walk(data.resolve("blobs"))) {
                Files.delete(files.filter(blob -> blob.toFile().length() == 70_000)
                        .findAny()
                        .orElseThrow());
            }

            Commands.Result result = run("verify");

            assertThat(result.exit()).isEqualTo(1);
            assertThat(result.output())
                    .containsPattern("damaged: .*\n.*rotten")
                    .containsPattern("missing: .*\n.*lost")
                    .doesNotContain("fine");
            assertThat(run("export", tree.toString()).output()).contains("Exported 1 files", "Faults: 2.");

            server.http().store("again", "to rot");

            assertThat(server.http().get("/files/again").text()).isEqualTo("to rot");
            assertThat(server.http().get("/files/rotten").text()).isEqualTo("to rot");
        }
    }

    @Test
    void aBackupTakenUnderLoadRestoresWhole(@TempDir Path copy) throws IOException {
        String backup = TestServer.newFolder().toString();
        byte[] content = Bytes.fresh(1000);
        String unfinished;
        try (TestServer server = TestServer.startIn(data)) {
            Http http = server.http();
            http.store("kept", content);
            unfinished = new Tus(http).create(1000);
            new Tus(http).patch(unfinished, content, 0, 400);
            AtomicBoolean done = new AtomicBoolean();
            CompletableFuture<Void> churn = CompletableFuture.runAsync(() -> {
                for (Deque<String> files = new ArrayDeque<>(); !done.get(); ) {
                    files.add(http.store("churn", Bytes.fresh(100_000)));
                    if (files.size() > 5) {
                        http.erase(files.remove()).expect(204);
                    }
                }
            });

            Commands.Result result = run("backup", backup);
            done.set(true);
            churn.join();
            result.ok();
        }
        Commands.run(JarServer.command("restore", backup, "--partwise.data-dir=" + copy))
                .ok();

        try (TestServer restored = TestServer.startIn(copy)) {
            Http http = restored.http();
            assertThat(http.get("/api/files").json().get("files"))
                    .hasSizeGreaterThan(5)
                    .allMatch(file -> Bytes.sha256(
                                    http.get(file.get("url").asString()).bytes())
                            .equals(file.get("sha256").asString()));
            assertThat(new Tus(http).stored(new Tus(http).patch(unfinished, content, 400, 1000)))
                    .isEqualTo(content);
        }
    }

    @Test
    void exportWritesATreeAndALostPasswordIsResetWhileTheServerRuns(@TempDir Path tree) throws IOException {
        TestServer.startIn(data, Guarded.SETTING).close();
        try (TestServer server = TestServer.startIn(data)) {
            Http admin = Guarded.as(server.http(), "admin");
            admin.store("dir/a.txt", "old");
            admin.upload(new Form()
                    .field("_modified", "1000000000000")
                    .file("dir/a.txt", "new")
                    .file("..\\é", "odd")
                    .file("dir", "beside"));
            admin.delete(admin.store("emptied/deleted", "x")).expect(204);

            server.http()
                    .post(admin.postJson("/api/requests", Map.of()).at("/url"), new Form().file("DIR/A.txt", "theirs"))
                    .expect(201);
            run("export", tree.toString()).ok();
            String password = run("reset-password").ok().strip().replaceFirst("(?s).* ", "");

            assertThat(tree.resolve("admin/dir/a.txt")).hasContent("new");
            assertThat(Files.getLastModifiedTime(tree.resolve("admin/dir/a.txt"))
                            .toMillis())
                    .isEqualTo(1_000_000_000_000L);
            assertThat(tree.resolve("admin/dir (2)")).hasContent("beside");
            assertThat(tree.resolve("admin/emptied")).isEmptyDirectory();
            assertThat(tree.resolve("admin/dir/a (2).txt")).hasContent("old");
            assertThat(Commands.run(tree, "sh", "-c", "cat admin/.._*").ok()).isEqualTo("odd");
            admin.get("/api/files").expect(401);
            server.http().basic("admin", password).get("/api/files").expect(200);
        }
    }

    @Test
    void migrateBringsEverythingAndRunningItAgainSendsOnlyNewContents() throws IOException {
        Cluster cluster = Cluster.create();
        byte[] content = Bytes.fresh(9_000_000);
        String token;
        String share;
        String unfinished;
        String doomed;
        String folderShare;
        String fileShare;
        try (TestServer server = TestServer.startIn(data, Guarded.SETTING)) {
            Http user = Guarded.as(server.http(), Guarded.newName(server.http(), "1GB"));
            token = user.postJson("/api/tokens", Map.of()).at("/token");
            share = URI.create(user.postJson(
                                    "/api/shares",
                                    Map.of(
                                            "upload_id",
                                            user.upload(new Form()
                                                            .file("large", content)
                                                            .file("twin", content))
                                                    .at("/id")))
                            .at("/url"))
                    .getPath();
            doomed = user.store("doomed", "x");
            Drive drive = new Drive(user);
            drive.receive("in/scan", "x", "x", "x");
            drive.delete("in/scan (2)").expect(204);
            user.send("PUT", "/api/folders/in/empty", null).expect(201);
            folderShare = URI.create(
                            user.postJson("/api/shares", Map.of("folder", "in")).at("/url"))
                    .getPath();
            fileShare = URI.create(user.postJson(
                                    "/api/shares",
                                    Map.of("file_ids", drive.page("in").each("files", "id")))
                            .at("/url"))
                    .getPath();
            for (String path : List.of("in", "twin")) {
                new Dav(user).set(path, "<z:colour>red</z:colour>").expect(207);
            }
            unfinished = new Tus(user).create(1000, "filename", "resumed");
            new Tus(user).patch(unfinished, content, 0, 400);
            assertThat(Commands.run(cluster.join(command("migrate"))).output()).contains("Another Partwise process");
        }
        assertThat(Commands.run(cluster.join(command("migrate"))).ok()).contains("Migrated 3 blobs");

        try (TestServer server = TestServer.startIn(data)) {
            Http user = server.http().with("Authorization", "Bearer " + token);
            user.delete(doomed).expect(204);
            user.upload(new Form().file("later", "y").file("third", content));
        }
        // The new content, and the unfinished upload.
        assertThat(Commands.run(cluster.join(command("migrate"))).ok()).contains("Migrated 2 blobs");

        try (TestServer node = TestServer.start(cluster.settings().toArray(String[]::new))) {
            Http user = node.http().with("Authorization", "Bearer " + token);
            new Tus(user).patch(unfinished, content, 400, 1000).expect(204);
            assertThat(user.get("/api/files").each("files", "path"))
                    .containsExactly("resumed", "third", "later", "in/scan (3)", "in/scan", "twin", "large");
            assertThat(user.get("/files/third").bytes()).isEqualTo(content);
            assertThat(user.get("/api/account").at("/used")).isEqualTo("27001003");
            node.http().get(share).expect(200);
            assertThat(new Drive(user).names("in")).containsExactly("empty/", "scan", "scan (3)");
            for (String path : List.of("in", "twin")) {
                assertThat(new Dav(user).property(path, "z:colour")).isEqualTo("red");
            }
            assertThat(node.http().get(folderShare).text()).contains("empty", "scan (3)");
            assertThat(node.http().get(fileShare).text()).contains("2 files");
            assertThat(Commands.run(cluster.join(command("verify"))).ok()).contains("Verified 4 blobs");
            assertThat(new Drive(user).trash()).containsExactly("file doomed", "file in/scan (2)");
            user.send("POST", "/api/trash/" + user.get("/api/trash").at("/items/0/id") + "/restore", null)
                    .expect(200);
            assertThat(user.get(doomed + "/content").text()).isEqualTo("x");
            assertThat(node.bean(BlobStore.class).notes().names("account-")).hasSize(2);
        }
    }

    @Test
    void aStopLetsUploadsInFlightFinish() throws IOException {
        try (JarServer server = JarServer.start(data);
                Wire wire = server.http().open("PUT", "/files/late", "Content-Length", "2", "Expect", "100-continue")) {
            assertThat(wire.reply()).contains("100");

            server.process().destroy();
            await().until(() -> server.log().contains("graceful shutdown"));

            assertThat(wire.send(new byte[2]).reply()).startsWith("HTTP/1.1 201");
            await().until(() -> !server.process().isAlive());
        }
    }
}
