package dev.partwise.files.picture;

/** A picture's width and height. */
public record PixelSize(int width, int height) {
    /** The size after a quarter turn. */
    public PixelSize turned() {
        return new PixelSize(/* width= */ height, /* height= */ width);
    }

    public long pixels() {
        return (long) width * height;
    }
}
