package dev.partwise.upload.body;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the modification times that clients state for their files. */
public final class StatedTimes {
    /** ownCloud's header, in seconds since 1970. rclone and other sync clients send it. */
    public static final String HEADER = "X-OC-Mtime";

    /** The option that gives the times of the next files, in milliseconds since 1970 and separated by commas. */
    public static final String OPTION = "_modified";

    private StatedTimes() {}

    /** Null for null. The name is that of the header or property, for the error. */
    public static @Nullable Instant ofSeconds(String name, @Nullable String text) {
        if (text != null && !text.matches("-?\\d{1,10}(\\.\\d+)?")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    name + " is " + Problem.quote(text) + ", but must be the seconds since 1970.");
        }
        return text == null ? null : Instant.ofEpochSecond(Long.parseLong(text.replaceFirst("\\..*", "")));
    }

    public static boolean isMillis(String text) {
        return text.matches("-?\\d{1,13}");
    }

    /** Gives the one file of a PUT its time, if one was stated. */
    public static Body apply(Body body, @Nullable Instant time) {
        return time == null
                ? body
                : body.with(body.fields(), List.of(body.files().get(0).modifiedAt(time)));
    }

    /** Gives the files the times of the options that came before them. */
    public static Body applyOptions(Body body) {
        List<BodyFile> files = new ArrayList<>(body.files());
        for (Body.Option option : body.options(OPTION)) {
            int index = option.filesBefore();
            for (String time : option.value().split(",", files.size() + 1)) {
                if (!isMillis(time) || index == files.size()) {
                    throw ErrorCode.INVALID_REQUEST.problem(OPTION + " is " + Problem.quote(option.value())
                            + ", but must list the times of the files that follow it, in milliseconds since 1970.");
                }
                files.set(index, files.get(index).modifiedAt(Instant.ofEpochMilli(Long.parseLong(time))));
                index++;
            }
        }
        return body.with(body.fields(), files);
    }
}
