package dev.partwise.hook.mail;

import org.jspecify.annotations.Nullable;

/**
 * A mail that is ready to go out.
 *
 * @param baseUrl the one that its URLs begin with
 * @param stopUrl where its reader can stop further mails of its kind
 */
record Mail(
        String subject,
        MailBody body,
        @Nullable String replyTo,
        String baseUrl,
        @Nullable String stopUrl) {}
