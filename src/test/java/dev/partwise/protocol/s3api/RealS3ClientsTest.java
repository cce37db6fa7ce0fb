package dev.partwise.protocol.s3api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.Bytes;
import dev.partwise.support.Commands;
import dev.partwise.support.S3;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Programs that speak S3, run against the server. Each reads no settings but these. */
class RealS3ClientsTest {
    private final S3 s3 = S3.fresh();

    @TempDir
    Path folder;

    /** Runs the script beside the tree "up". Through a shell, since Java cannot name these files in every locale. */
    private String shell(String script) throws IOException {
        Files.write(folder.resolve("large"), Bytes.fresh((5 << 20) + 1000));
        Files.writeString(folder.resolve("script"), """
                set -e
                mkdir -p up/ü 'up/a b/c'
                mv large 'up/ü/100%.bin'
                : > up/empty
                echo one > 'up/a b/c/x+y&z=#?;.txt'
                echo two > "up/it's <😀>"
                # An object's time has whole seconds, so a file from the same second could look newer.
                find up -type f -exec touch -t 202001010000 {} +
                """ + script);
        Files.writeString(folder.resolve("config"), """
                [default]
                s3 =
                  multipart_threshold = 5MB
                  multipart_chunksize = 5MB
                """);
        ProcessBuilder builder = new ProcessBuilder("sh", "script").directory(folder.toFile());
        Map<String, String> environment = builder.environment();
        environment.keySet().removeIf(name -> name.matches("(?i)(AWS|RCLONE|RESTIC)_.*|.*_proxy"));
        environment.putAll(Map.of(
                "ENDPOINT", s3.http().base(),
                "AWS_ACCESS_KEY_ID", s3.accessKey(),
                "AWS_SECRET_ACCESS_KEY", s3.secretKey(),
                "AWS_DEFAULT_REGION", "us-east-1",
                "AWS_EC2_METADATA_DISABLED", "true",
                "AWS_CONFIG_FILE", folder.resolve("config").toString(),
                "AWS_SHARED_CREDENTIALS_FILE", folder.resolve("none").toString(),
                "HOME", folder.toString(),
                "XDG_CACHE_HOME", folder.resolve("cache").toString(),
                "LC_ALL", "C.UTF-8"));
        return Commands.run(builder).ok();
    }

    private void assertCameInParts() {
        assertThat(s3.send("HEAD", "/box/%C3%BC/100%25.bin", "").expect(200).header("ETag"))
                .endsWith("-2\"");
    }

    /** Debian's package is for Debian's Python, which need not be the first on the PATH. */
    private String pythonWithBoto3() throws IOException {
        String found = null;
        for (String python : List.of(Commands.require("python3"), "/usr/bin/python3")) {
            if (found == null
                    && Files.isExecutable(Path.of(python))
                    && Commands.run(folder, python, "-c", "import importlib.util as u; exit(not u.find_spec('boto3'))")
                                    .exit()
                            == 0) {
                found = python;
            }
        }
        Commands.require(found != null, "python3 has no boto3");
        return found;
    }

    @Test
    void boto3TransfersPresignsAndReadsErrors() throws IOException {
        shell("'" + pythonWithBoto3() + "' - <<'END'\n" + """
                import boto3, os, pathlib, urllib.request
                from boto3.s3.transfer import TransferConfig
                s3 = boto3.client("s3", endpoint_url=os.environ["ENDPOINT"])
                parts = TransferConfig(multipart_threshold=5 << 20, multipart_chunksize=5 << 20)
                files = {str(path.relative_to("up")): path for path in pathlib.Path("up").rglob("*") if path.is_file()}
                for key, path in files.items():
                    s3.upload_file(str(path), "box", key, {"Metadata": {"k": "v"}}, Config=parts)
                    s3.download_file("box", key, "back", Config=parts)
                    assert pathlib.Path("back").read_bytes() == path.read_bytes(), key
                    with urllib.request.urlopen(s3.generate_presigned_url("get_object", {"Bucket": "box", "Key": key})) as reply:
                        assert reply.read() == path.read_bytes() and reply.headers["x-amz-meta-k"] == "v", key
                pages = s3.get_paginator("list_objects_v2").paginate(Bucket="box", PaginationConfig={"PageSize": 3})
                assert list(pages.search("Contents[].Key")) == sorted(files)
                try:
                    s3.put_object(Bucket="none", Key="a", Body=b"refused before it is sent")
                    assert False
                except s3.exceptions.NoSuchBucket:
                    pass
                END
                """);
        assertCameInParts();
    }

    @Test
    void theAwsCommandLineSyncsUpAndBackAndThenSendsNothing() throws IOException {
        String output = shell("aws='" + Commands.require("aws") + "'\n" + """
                sync() { "$aws" --endpoint-url "$ENDPOINT" s3 sync --no-progress "$@"; }
                sync up s3://box
                sync s3://box back
                diff -r up back
                echo again
                sync up s3://box
                """);
        assertThat(output).contains("upload: ", "download: ").endsWith("again\n");
        assertCameInParts();
    }

    @Test
    void rcloneSyncsUpAndBackAndChecksTheHashes() throws IOException {
        String output = shell("rclone='" + Commands.require("rclone") + "'\n" + """
                run() {
                  "$rclone" -v --config= --retries=1 --s3-provider=Other --s3-env-auth --s3-endpoint="$ENDPOINT" --s3-upload-cutoff=5M "$@"
                }
                run sync up :s3:box
                run check up :s3:box
                run sync :s3:box back
                diff -r up back
                """);
        assertThat(output)
                .contains("0 differences found", "4 matching files")
                .doesNotContain("could not be checked", "ERROR");
        assertCameInParts();
    }

    @Test
    void resticBacksUpChecksAndRestores() throws IOException {
        String output = shell("restic='" + Commands.require("restic") + "'\n" + """
                export RESTIC_REPOSITORY="s3:$ENDPOINT/backups" RESTIC_PASSWORD=secret
                "$restic" init
                "$restic" backup up
                "$restic" check --read-data
                "$restic" restore latest --target back
                diff -r up back/up
                """);
        assertThat(output).contains("no errors were found").doesNotContain("retrying");
        assertThat(s3.keys("backups")).contains("config");
    }
}
