package dev.partwise.ui;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.folder.Deletions;
import dev.partwise.files.removal.Disposal;
import dev.partwise.files.removal.TrashItem;
import dev.partwise.links.inbox.AnswerReader;
import dev.partwise.links.inbox.Answers;
import dev.partwise.platform.http.Caller;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Controller;
import org.springframework.util.StringUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** The page of one upload. */
@Controller
final class UploadResultPage {
    private static final int PAGE = 200;
    private static final int MOST_ARGUMENTS = 20;
    private static final int LONGEST_VALUE = 5000;

    private final UploadCatalog uploads;
    private final Deletions deletions;
    private final Formats formats;
    private final AnswerReader answerReader;
    private final DeleteNotices notices;

    UploadResultPage(
            UploadCatalog uploads,
            Deletions deletions,
            Formats formats,
            AnswerReader answerReader,
            DeleteNotices notices) {
        this.notices = notices;
        this.answerReader = answerReader;
        this.uploads = uploads;
        this.deletions = deletions;
        this.formats = formats;
    }

    @GetMapping("/uploads/{id}")
    ModelAndView show(Caller caller, @PathVariable String id, @RequestParam(defaultValue = "0") int from) {
        Upload upload = uploads.get(caller.owner(), id);
        int start = Math.max(0, Math.min(from, upload.files().size()));
        Answers answers = answerReader.open().apply(upload);
        return new ModelAndView("upload")
                .addObject("upload", upload)
                .addObject("answers", answers.lines(LONGEST_VALUE))
                .addObject("sender", answers.sender())
                .addObject("asked", answers)
                .addObject(
                        "shown",
                        upload.files().subList(start, Math.min(upload.files().size(), start + PAGE)))
                .addObject("keptFor", notices.keptFor())
                .addObject("from", start)
                .addObject("step", PAGE)
                .addObject("arguments", curlArguments(upload))
                .addObject("named", MOST_ARGUMENTS)
                .addObject("base", caller.spaceUrl());
    }

    @PostMapping("/uploads/{id}/delete")
    ModelAndView delete(Caller caller, @PathVariable String id) {
        int files = uploads.get(caller.owner(), id).files().size();
        TrashItem trashed = deletions.deleteUpload(caller, id, Disposal.DELETED);
        return notices.afterUpload(caller, "/browse", trashed, id, files);
    }

    /** Truncates very many or very long fields, since the page is rendered in memory. */
    private static Map<String, List<String>> brief(Map<String, List<String>> fields) {
        Map<String, List<String>> brief = new LinkedHashMap<>();
        fields.entrySet().stream()
                .flatMap(field -> field.getValue().stream().map(value -> Map.entry(field.getKey(), value)))
                .limit(PAGE)
                .forEach(pair -> brief.computeIfAbsent(
                                StringUtils.truncate(pair.getKey(), PAGE), name -> new ArrayList<>())
                        .add(StringUtils.truncate(pair.getValue(), LONGEST_VALUE)));
        return brief;
    }

    /** Names the files as they were sent. Escapes names and values both for the shell and for curl's own syntax. */
    private String curlArguments(Upload upload) {
        List<String> arguments = new ArrayList<>();
        for (StoredFile file : upload.files()
                .subList(0, Math.min(MOST_ARGUMENTS, upload.files().size()))) {
            String path = file.sentPath().matches("\\w[\\w./-]*")
                    ? file.sentPath()
                    : '"' + file.sentPath().replaceAll("[\"\\\\]", "\\\\$0") + '"';
            String source = file.sentPath().equals("-") ? "./-" : path;
            arguments.add("-F "
                    + formats.shell(name(requireNonNullElse(file.field(), "file")) + "=@" + source
                            + (file.sentPath().contains("/") ? ";filename=" + path : "")));
        }
        brief(upload.fields())
                .forEach((name, values) -> values.stream()
                        .filter(value -> !value.isEmpty())
                        .forEach(value -> arguments.add("--form-string "
                                + formats.shell(name(name) + "=" + value.replaceAll("[\\p{Cc}&&[^\n]]", "")))));
        if (upload.expiresAt() != null) {
            arguments.add("-F _expires="
                    + Duration.between(upload.createdAt(), upload.expiresAt()).toSeconds() + "s");
        }
        return String.join(arguments.size() > 2 ? " \\\n  " : " ", arguments);
    }

    private static String name(String field) {
        return field.replaceAll("[=\\p{Cc}]", "_");
    }
}
