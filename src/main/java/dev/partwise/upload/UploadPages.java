package dev.partwise.upload;

import dev.partwise.problem.ErrorReplies;
import dev.partwise.problem.Problem;
import dev.partwise.settings.Limits;
import dev.partwise.settings.Settings;
import dev.partwise.web.Caller;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.servlet.ModelAndView;

/** The upload form and the page on which it lands. */
@Controller
final class UploadPages {
    private final Intake intake;
    private final UploadCatalog uploads;
    private final ErrorReplies errors;
    private final Limits limits;

    private final Removal removal;

    UploadPages(Removal removal, Intake intake, UploadCatalog uploads, ErrorReplies errors, Settings settings) {
        this.intake = intake;
        this.uploads = uploads;
        this.errors = errors;
        this.removal = removal;
        this.limits = settings.limits();
    }

    @GetMapping("/")
    ModelAndView form() {
        return new ModelAndView("home", "limits", limits);
    }

    @PostMapping("/uploads")
    ModelAndView submit(Caller caller, HttpServletRequest request, HttpServletResponse response) throws IOException {
        try {
            return caller.seeOther("/uploads/" + intake.store(caller, request).id());
        } catch (Problem problem) {
            return errors.onForm(request, response, form(), problem);
        }
    }

    @GetMapping("/uploads/{id}")
    ModelAndView show(Caller caller, @PathVariable String id) {
        return new ModelAndView("upload", Map.of("upload", uploads.get(caller.owner(), id), "base", caller.baseUrl()));
    }

    @PostMapping("/uploads/{id}/delete")
    ModelAndView delete(Caller caller, @PathVariable String id) {
        removal.deleteUpload(caller, id);
        return caller.seeOther("/browse");
    }
}
