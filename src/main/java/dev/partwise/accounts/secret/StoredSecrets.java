package dev.partwise.accounts.secret;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.crypto.Keyring;
import dev.partwise.platform.crypto.MasterKey;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.stereotype.Component;

/** Encrypts the secrets of signing keys and S3 keys if there is an encryption key. Each is bound to its row's id and owner. */
@Component
public final class StoredSecrets implements SmartInitializingSingleton {
    /** Removes overwritten secrets from PostgreSQL's files. */
    public static final String VACUUM = "vacuum full signing_keys, tokens";

    private static final Logger log = LoggerFactory.getLogger(StoredSecrets.class);

    private final Database db;
    private final Keyring keyring;

    public StoredSecrets(Database db, Keyring keyring) {
        this.db = db;
        this.keyring = keyring;
    }

    /** With encryption on, returns "KEY_ID:CIPHERTEXT". */
    public String seal(String id, String owner, String secret) {
        MasterKey key = keyring.current();
        return key == null ? secret : key.id() + ":" + key.encryptToText(secret.getBytes(UTF_8), id + " " + owner);
    }

    public String open(String id, String owner, String stored) {
        int colon = stored.indexOf(':');
        if (colon < 0) {
            return stored;
        }
        byte[] text = keyring.find(stored.substring(0, colon))
                .orElseThrow(() -> Problem.unavailable(
                        "The key's secret is encrypted with a key that this node lacks (partwise.encryption.key)."))
                .decryptText(stored.substring(colon + 1), id + " " + owner)
                .orElseThrow(() ->
                        ErrorCode.INTERNAL.problem("The key " + id + " is damaged. Revoke it, and create a new one."));
        return new String(text, UTF_8);
    }

    /** Runs late in startup, after the encryption keys have been verified. */
    @Override
    public void afterSingletonsInstantiated() {
        encryptAll();
    }

    /** Encrypts every secret with the current encryption key, if there is one. */
    public void encryptAll() {
        MasterKey key = keyring.current();
        if (key != null) {
            encryptAll("signing_keys", "owner", key);
            encryptAll("tokens", "account", key);
        }
    }

    private void encryptAll(String table, String ownerColumn, MasterKey key) {
        record Row(String id, String owner, String stored) {}
        for (Row row : db.sql(
                        "select id, " + ownerColumn + ", secret from " + table + " where secret not like ?",
                        key.id() + ":%")
                .query((found, n) -> new Row(found.getString(1), found.getString(2), found.getString(3)))
                .list()) {
            try {
                db.updateFor(
                        row.owner(),
                        "update " + table + " set secret = ? where id = ?",
                        seal(row.id(), row.owner(), open(row.id(), row.owner(), row.stored())),
                        row.id());
            } catch (Problem e) {
                log.warn(
                        "The secret of the key {} could not be encrypted with the current key: {}",
                        row.id(),
                        e.getMessage());
            }
        }
    }
}
