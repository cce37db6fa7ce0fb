package dev.partwise.platform.settings;

import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Whether the operator has named a mail server in spring.mail. */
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
