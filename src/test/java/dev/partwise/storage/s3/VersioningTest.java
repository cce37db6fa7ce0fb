package dev.partwise.storage.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.platform.db.Ids;
import dev.partwise.storage.blob.BlobStore;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class VersioningTest {
    private static final String WARNING = "deleted files are kept and billed";
    private static final String EXPIRY =
            "<NoncurrentVersionExpiration><NoncurrentDays>7</NoncurrentDays></NoncurrentVersionExpiration>";

    @AutoClose
    private final MockS3 s3 = new MockS3();

    /** The level is whatever the last server in this process left. */
    @BeforeEach
    void showNotes() {
        LoggingSystem.get(getClass().getClassLoader()).setLogLevel(Versioning.class.getName(), LogLevel.INFO);
    }

    private void versionedAnd(MockS3.Quirk lifecycle) {
        s3.quirk = call -> call.is("GET", "versioning")
                ? call.reply(200, "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>")
                : call.is("GET", "lifecycle") && lifecycle.answers(call);
    }

    @Test
    void onlyAVersionedBucketNeedsRules(CapturedOutput log) throws IOException {
        s3.store();
        assertThat(log).doesNotContain(WARNING);

        versionedAnd(call -> false);
        s3.store();
        assertThat(log).contains(WARNING);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            false, Enabled,  <Filter/>EXPIRY
            false, Enabled,  <Filter><Prefix>ours/</Prefix></Filter>EXPIRY
            true,  Disabled, <Filter/>EXPIRY
            true,  Enabled,  <Filter/><Expiration><ExpiredObjectDeleteMarker>true</ExpiredObjectDeleteMarker></Expiration>
            true,  Enabled,  <Filter><Prefix>theirs/</Prefix></Filter>EXPIRY
            true,  Enabled,  <Prefix>ours/unsettled/</Prefix>EXPIRY
            true,  Enabled,  <Filter><Tag><Key>a</Key><Value>b</Value></Tag></Filter>EXPIRY
            """)
    void onlyARuleThatExpiresOurOldVersionsCounts(boolean warns, String status, String rule, CapturedOutput log)
            throws IOException {
        versionedAnd(call -> call.reply(
                200,
                "<LifecycleConfiguration><Rule><Status>%s</Status>%s</Rule></LifecycleConfiguration>"
                        .formatted(status, rule.replace("EXPIRY", EXPIRY))));

        s3.store("partwise.s3.prefix=ours");

        assertThat(log.getAll().contains(WARNING)).isEqualTo(warns);
        assertThat(log).doesNotContain("is not known");
    }

    @ParameterizedTest
    @ValueSource(strings = {"versioning", "lifecycle"})
    void aStoreThatWillNotSayStartsAllTheSame(String question, CapturedOutput log) throws IOException {
        versionedAnd(call -> false);
        MockS3.Quirk versioned = s3.quirk;
        s3.quirk = call -> call.is("GET", question) ? call.refuse(403, "AccessDenied", "") : versioned.answers(call);

        s3.store().checkReachable();

        assertThat(log).contains("is not known").doesNotContain(WARNING);
    }

    @Test
    void readinessListsAPrefixUnderWhichNoDeleteMarkersCanPileUp() throws IOException {
        BlobStore store = s3.store();
        String key = Ids.next();
        store.create(key).close();
        store.sync(List.of(key));
        s3.calls.clear();

        store.checkReachable();

        assertThat(s3.calls).hasSize(1);
        String listed = s3.calls.get(0).parameter("prefix");
        assertThat(s3.objects.keySet()).hasSize(2).noneMatch(name -> name.startsWith(listed));
    }
}
