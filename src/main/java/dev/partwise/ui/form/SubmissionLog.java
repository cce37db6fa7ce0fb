package dev.partwise.ui.form;

import com.google.crypto.tink.subtle.AesGcmJce;
import dev.partwise.platform.db.Database;
import dev.partwise.storage.cleanup.SweepEvent;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;
import tools.jackson.databind.json.JsonMapper;

/** Remembers how each posted form was answered, on all nodes. An answer may set a secret cookie, so it is encrypted. */
@Component
final class SubmissionLog {
    private static final Duration LIFETIME = Duration.ofMinutes(10);

    private final Database db;

    /** A form's key, its URL and its content. Only the browser that was given the form knows them. */
    record Submission(String secret) {
        String id() {
            return DigestUtils.sha256Hex("id " + secret);
        }

        private AesGcmJce cipher() throws GeneralSecurityException {
            return new AesGcmJce(DigestUtils.sha256("key " + secret));
        }
    }

    record Answer(String location, List<String> cookies) {}

    SubmissionLog(Database db) {
        this.db = db;
    }

    /** Returns false if another request has this submission. */
    boolean claim(Submission submission) {
        return db.update(
                        "insert into form_submissions (id, expires_at) values (?, ?) on conflict do nothing",
                        submission.id(),
                        db.millis() + LIFETIME.toMillis())
                > 0;
    }

    /** Lets it be sent again. */
    void release(Submission submission) {
        db.update("delete from form_submissions where id = ?", submission.id());
    }

    void finish(Submission submission, Answer answer) throws GeneralSecurityException {
        byte[] sealed = submission.cipher().encrypt(JsonMapper.shared().writeValueAsBytes(answer), new byte[0]);
        db.update(
                "update form_submissions set answer = ? where id = ?",
                Base64.getEncoder().encodeToString(sealed),
                submission.id());
    }

    Optional<Answer> answer(Submission submission) throws GeneralSecurityException {
        Optional<String> sealed = db.sql(
                        "select answer from form_submissions where id = ? and answer is not null", submission.id())
                .query((row, n) -> row.getString(1))
                .optional();
        return sealed.isEmpty()
                ? Optional.empty()
                : Optional.of(JsonMapper.shared()
                        .readValue(
                                submission.cipher().decrypt(Base64.getDecoder().decode(sealed.get()), new byte[0]),
                                Answer.class));
    }

    @EventListener(SweepEvent.class)
    public void removeExpired() {
        if (db.exists("select 1 from form_submissions where expires_at <= ? limit 1", db.millis())) {
            db.update("delete from form_submissions where expires_at <= ?", db.millis());
        }
    }
}
