package dev.partwise.platform.db;

import static org.assertj.core.api.Assertions.assertThat;

import dev.partwise.support.TestServer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The driver ignores a property that it does not know, so each is read back. */
class SqliteSettingsTest {
    @ParameterizedTest
    @CsvSource({"journal_mode,wal", "synchronous,2", "fullfsync,1", "secure_delete,1", "wal_autocheckpoint,8000"})
    void aConnectionSyncsFullyAndOverwritesWhatItDeletes(String pragma, String value) {
        assertThat(TestServer.shared()
                        .bean(Database.class)
                        .sql("pragma " + pragma)
                        .query(String.class)
                        .single())
                .isEqualTo(value);
    }
}
