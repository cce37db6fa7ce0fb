package dev.partwise.files.mediatype;

/** Says which types of file may be stored. */
public interface TypePolicy {
    /** Refuses by throwing a problem. */
    void checkType(String path, String contentType);
}
