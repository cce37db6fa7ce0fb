package dev.partwise.protocol.s3api.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.files.tree.Names;
import dev.partwise.platform.error.Problem;
import dev.partwise.protocol.s3api.http.S3Error;
import java.text.Normalizer;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Decides which keys the folder tree can hold exactly as they are. */
public final class ObjectKeys {
    private static final int LONGEST = 1024;
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\uFFFE\\uFFFF]");
    private static final Pattern ODD_NAME = Pattern.compile("(?:^|/)\\.{0,2}/|(?:^|/)\\.{1,2}$");

    private ObjectKeys() {}

    public static boolean isFolder(String key) {
        return key.endsWith("/");
    }

    /** The path of a key's file or folder. */
    public static String path(String bucket, String key) {
        return bucket + "/" + (isFolder(key) ? StringUtils.chop(key) : key);
    }

    /** Refuses a key that would not come back as it was sent. */
    public static void check(String bucket, String key) {
        if (key.getBytes(UTF_8).length > LONGEST) {
            throw S3Error.KeyTooLongError.because("A key can have " + LONGEST + " bytes of UTF-8.");
        }
        String fault = key.isEmpty()
                ? "is empty"
                : UNPRINTABLE.matcher(key).find()
                        ? "has a control character"
                        : ODD_NAME.matcher(key).find()
                                ? "starts with a slash, has two slashes in a row, or has . or .. as a name"
                                : !Normalizer.isNormalized(key, Normalizer.Form.NFC)
                                        ? "is not in Unicode's composed form (NFC), as happens with names from macOS"
                                        : null;
        if (fault != null) {
            throw S3Error.InvalidArgument.because("The key " + Problem.quote(key) + " " + fault
                    + ". Partwise stores a key as a file's path, so it cannot take this one.");
        }
        try {
            Names.check(path(bucket, key));
        } catch (Problem tooLong) {
            throw S3Error.KeyTooLongError.because(tooLong.detail());
        }
    }
}
