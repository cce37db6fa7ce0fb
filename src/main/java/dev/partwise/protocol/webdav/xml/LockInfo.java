package dev.partwise.protocol.webdav.xml;

import dev.partwise.platform.error.ErrorCode;
import org.w3c.dom.Element;

/**
 * What a LOCK asks for.
 *
 * @param holder the owner element, in which a client says who it is, or ""
 */
public record LockInfo(boolean exclusive, String holder) {
    private static final int MAX_HOLDER_LENGTH = 1024;

    public static LockInfo parse(byte[] body) {
        Element root = XmlBody.parse(body, "lockinfo");
        boolean exclusive = has(root, "lockscope", "exclusive");
        if (exclusive == has(root, "lockscope", "shared") || !has(root, "locktype", "write")) {
            throw ErrorCode.MALFORMED_BODY.problem(
                    "A lockinfo needs the lockscope exclusive or shared, and the locktype write.");
        }
        String holder = XmlBody.child(root, "owner").map(XmlBody::standalone).orElse("");
        if (holder.length() > MAX_HOLDER_LENGTH) {
            throw ErrorCode.TOO_LARGE.problem(
                    "The lock's owner element is longer than " + MAX_HOLDER_LENGTH + " characters.");
        }
        return new LockInfo(exclusive, holder);
    }

    private static boolean has(Element root, String name, String value) {
        return XmlBody.child(root, name)
                .flatMap(element -> XmlBody.child(element, value))
                .isPresent();
    }
}
