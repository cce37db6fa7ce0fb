package dev.partwise.ui;

import dev.partwise.files.quota.StorageLimits;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.commit.UploadRequests;
import dev.partwise.upload.commit.UploadResult;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;

/** The upload form. */
@Controller
final class UploadPages {
    private final UploadRequests uploadRequests;
    private final StorageLimits storageLimits;
    private final ErrorReplies errors;
    private final Limits limits;

    UploadPages(UploadRequests uploadRequests, StorageLimits storageLimits, ErrorReplies errors, Settings settings) {
        this.uploadRequests = uploadRequests;
        this.storageLimits = storageLimits;
        this.errors = errors;
        this.limits = settings.limits();
    }

    @GetMapping("/")
    ModelAndView form(Caller caller) {
        if (caller.role() == Role.VIEWER) {
            return Replies.seeOther(caller.spaceUrl() + "/browse");
        }
        return new ModelAndView("home")
                .addObject("limits", limits)
                .addObject("room", storageLimits.room(caller.sender()))
                .addObject("largest", limits.fileSize().toBytes())
                .addObject("base", caller.spaceUrl());
    }

    @PostMapping("/uploads")
    Object submit(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        try {
            UploadResult outcome = uploadRequests.take(caller, request);
            return outcome.toResponse(upload -> Replies.seeOther(
                    caller.spaceUrl() + (outcome.shareUrl() == null ? "/uploads/" : "/links?made=") + upload.id()));
        } catch (Problem problem) {
            return errors.onForm(request, response, form(caller), problem);
        }
    }
}
