package dev.partwise.platform.text;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decodes a client's bytes, and never silently inserts a replacement character. */
public final class Charsets {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** Labels that browsers use for a superset, or that Java does not know (WHATWG Encoding, 4.2). */
    private static final Map<String, String> WEB_ALIASES = Map.of(
            "ISO-8859-1", "windows-1252",
            "ISO-8859-9", "windows-1254",
            "Shift_JIS", "windows-31j",
            "EUC-KR", "x-windows-949",
            "GB2312", "GB18030",
            "GBK", "GB18030",
            "TIS-620", "x-windows-874",
            "macintosh", "x-MacRoman",
            "iso-8859-8-i", "ISO-8859-8",
            "x-mac-cyrillic", "x-MacCyrillic");

    private Charsets() {}

    /** The charset that a label means on the web, or null. */
    public static @Nullable Charset find(String label) {
        if (label.isBlank()) {
            return null; // Looking for a charset that does not exist is slow.
        }
        try {
            String name = label.strip().toLowerCase(Locale.ROOT);
            Charset named = Charset.forName(WEB_ALIASES.getOrDefault(name, name));
            return Charset.forName(WEB_ALIASES.getOrDefault(named.name(), named.name()));
        } catch (IllegalArgumentException unknown) {
            return null;
        }
    }

    /** The declared charset, or null for none. UTF-8 and ASCII count as none: clients declare them by habit. */
    public static @Nullable Charset declared(@Nullable String label, String what) {
        if (label == null || label.isBlank() || label.equalsIgnoreCase("binary")) {
            return null;
        }
        Charset charset = find(label);
        if (charset == null) {
            throw ErrorCode.UNSUPPORTED_ENCODING.problem(
                    what + " declares the unknown charset " + Problem.quote(label) + ". Send UTF-8.");
        }
        return charset.equals(UTF_8) || charset.equals(US_ASCII) ? null : charset;
    }

    /** Decodes with the declared charset, or else guesses. */
    public static String decode(byte[] bytes, @Nullable Charset declared, @Nullable Charset hint, String what) {
        String text = declared == null ? guess(bytes, hint) : strictly(bytes, declared);
        if (text == null) {
            throw ErrorCode.MALFORMED_BODY.problem(
                    what + " is not valid " + declared + ", the charset declared for it.");
        }
        return text;
    }

    /** Null if the label is unknown or does not fit the bytes. */
    public static @Nullable String tryDecode(byte[] bytes, String label) {
        Charset charset = find(label);
        return charset == null ? null : strictly(bytes, charset);
    }

    /** UTF-8 if the bytes are valid in it, else the hint, else windows-1252. */
    public static String guess(byte[] bytes, @Nullable Charset hint) {
        String text = strictly(bytes, UTF_8);
        if (text == null && hint != null) {
            text = strictly(bytes, hint);
        }
        return text == null ? windows1252(bytes) : text;
    }

    /** Whether the bytes are neither UTF-8 nor text in a legacy charset. */
    public static boolean isBinary(byte[] bytes) {
        for (byte b : bytes) {
            if (isBinaryByte(b)) {
                return strictly(bytes, UTF_8) == null;
            }
        }
        return false;
    }

    /** Whether this control character is unusual in text. Tab, line ends, form feed and escape are allowed. */
    public static boolean isBinaryByte(int b) {
        return b >= 0 && b < ' ' && (b < '\t' || b > '\r') && b != 0x1b;
    }

    private static @Nullable String strictly(byte[] bytes, Charset charset) {
        if (charset.equals(WINDOWS_1252)) {
            return windows1252(bytes);
        }
        try {
            return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            return null;
        }
    }

    /** As browsers decode it: the five unassigned bytes keep their value. */
    private static String windows1252(byte[] bytes) {
        char[] text = new String(bytes, WINDOWS_1252).toCharArray();
        for (int i = 0; i < text.length; i++) {
            text[i] = text[i] == '\uFFFD' ? (char) (bytes[i] & 0xff) : text[i];
        }
        return new String(text);
    }
}
