package dev.partwise.platform.settings;

import dev.partwise.platform.error.ErrorCode;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Whether a mail server is configured in spring.mail. */
@Component
public final class MailServer {
    private final boolean set;

    MailServer(Environment environment) {
        this.set = !environment.getProperty("spring.mail.host", "").isBlank();
    }

    /** Refuses a request for something that cannot be done without mail. */
    public void require(String what) {
        if (!set) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    what + " needs a mail server. Whoever runs this server has to set spring.mail.host, and as needed"
                            + " spring.mail.port, spring.mail.username and spring.mail.password.");
        }
    }

    public boolean isSet() {
        return set;
    }
}
