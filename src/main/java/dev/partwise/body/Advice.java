package dev.partwise.body;

/** What to type instead, for callers who plainly meant something else. */
final class Advice {
    static final String LEAVE_TYPE_TO_CLIENT = "Remove the Content-Type header that you set by hand, so that the client"
            + " sets it with its own boundary: curl -F file=@FILE, or fetch(url, {method: 'POST', body: formData}).";

    static final String SEND_AS_FILE = "To upload a file, use curl -F file=@FILE, or curl -T FILE to /files/, or add"
            + " -H 'Content-Type: application/octet-stream' to --data-binary.";

    private Advice() {}
}
