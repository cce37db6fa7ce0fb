package dev.partwise.preview.image.job;

/** Why a file gives no picture. The message ends a sentence that its owner is shown. */
public class Refusal extends RuntimeException {
    public static final String OUT_OF_MEMORY = "decoding it takes more memory than is allowed";

    private static final long serialVersionUID = 1;

    public Refusal(String cause) {
        super(cause, null, false, false);
    }

    /** A decoder has given up. */
    public static final class Damaged extends Refusal {
        private static final long serialVersionUID = 1;

        public Damaged() {
            super("the image is damaged or of a kind that cannot be decoded");
        }
    }
}
