package dev.partwise.accounts.web;

import static java.util.Objects.requireNonNull;

import dev.partwise.accounts.s3key.S3Keys;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Credential;
import dev.partwise.platform.http.Flash;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.reader.PageForms;
import dev.partwise.upload.body.reader.Params;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;

/** The forms for S3 keys on the account page. */
@Controller
final class S3KeyPages {
    private final AccountView view;
    private final S3Keys keys;
    private final Limits limits;
    private final Flash flash;

    S3KeyPages(AccountView view, S3Keys keys, Settings settings, Flash flash) {
        this.flash = flash;
        this.view = view;
        this.keys = keys;
        this.limits = settings.limits();
    }

    @PostMapping("/account/s3-keys")
    ModelAndView create(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        return view.answer(caller, request, response, () -> {
            Params params = PageForms.read(request, limits, S3Keys.MEMBERS.toArray(String[]::new));
            S3Keys.Key key = keys.create(caller, Credential.of(request), params);
            return flash.redirect(
                    "/account", Map.of("accessKey", key.accessKey(), "secretKey", requireNonNull(key.secretKey())));
        });
    }

    @PostMapping("/account/s3-keys/{id}/delete")
    ModelAndView revoke(
            Caller caller, @PathVariable String id, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return view.answer(caller, request, response, () -> {
            keys.revoke(caller, id);
            return AccountView.saved(caller);
        });
    }
}
