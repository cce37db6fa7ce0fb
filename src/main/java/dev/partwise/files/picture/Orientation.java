package dev.partwise.files.picture;

/** What makes a stored picture upright: quarter turns clockwise, and then a swap of left and right. */
public record Orientation(int quarterTurns, boolean mirrored) {
    public static final Orientation UPRIGHT = new Orientation(0, false);

    /** From the value of the EXIF tag. An unknown one changes nothing. */
    public static Orientation ofExif(int value) {
        return switch (value) {
            case 2 -> new Orientation(0, true);
            case 3 -> new Orientation(2, false);
            case 4 -> new Orientation(2, true);
            case 5 -> new Orientation(1, true);
            case 6 -> new Orientation(1, false);
            case 7 -> new Orientation(3, true);
            case 8 -> new Orientation(3, false);
            default -> UPRIGHT;
        };
    }

    public boolean isSideways() {
        return quarterTurns % 2 == 1;
    }

    public PixelSize upright(PixelSize stored) {
        return isSideways() ? stored.turned() : stored;
    }
}
