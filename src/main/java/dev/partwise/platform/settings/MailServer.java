package dev.partwise.platform.settings;

import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Whether a mail server is configured in spring.mail. */
@Component
public final class MailServer {
    private final boolean set;

    MailServer(Environment environment) {
        this.set = !environment.getProperty("spring.mail.host", "").isBlank();
    }

    public boolean isSet() {
        return set;
    }
}
