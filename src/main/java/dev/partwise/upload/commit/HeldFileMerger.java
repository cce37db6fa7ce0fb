package dev.partwise.upload.commit;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.io.Sized;
import dev.partwise.platform.settings.Limits;
import dev.partwise.platform.settings.Settings;
import dev.partwise.upload.body.Body;
import dev.partwise.upload.body.BodyFile;
import dev.partwise.upload.body.BodyLimits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Adds files that were uploaded in advance to the files of the request that commits them. */
@Component
final class HeldFileMerger {
    private final HeldFiles held;
    private final Limits limits;

    HeldFileMerger(HeldFiles held, Settings settings) {
        this.held = held;
        this.limits = settings.limits();
    }

    /** Inserts each tus file at the position where the request names it. */
    Body merge(Caller caller, Body body, Staging staging) throws IOException {
        List<Body.Option> options = body.options(HeldFiles.OPTION);
        List<BodyFile> files = new ArrayList<>(body.files());
        Map<String, List<String>> fields = new LinkedHashMap<>(body.fields());
        List<Body.Option> allOptions = new ArrayList<>();
        BodyLimits bodyLimits = new BodyLimits(limits);
        bodyLimits.checkParts(files.size() + options.size());
        long size = Sized.total(files);
        Set<String> seen = new HashSet<>();
        for (Body.Option option : options) {
            int index = option.filesBefore() + seen.size();
            if (!seen.add(option.value())) {
                throw ErrorCode.INVALID_REQUEST.problem("_tus names " + Problem.quote(option.value()) + " twice.");
            }
            bodyLimits.addPart();
            Body one = held.stage(caller, option.value(), staging.slotAt(index), bodyLimits);
            files.addAll(index, one.files());
            one.fields()
                    .forEach((name, values) -> fields.merge(
                            name,
                            values,
                            (old, more) ->
                                    Stream.concat(old.stream(), more.stream()).toList()));
            allOptions.addAll(one.options());
            size += one.files().get(0).size();
            bodyLimits.checkRequestSize(size);
        }
        allOptions.addAll(body.options());
        return new Body(body.type(), fields, body.json(), files, allOptions);
    }
}
