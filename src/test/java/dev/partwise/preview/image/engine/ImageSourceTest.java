package dev.partwise.preview.image.engine;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Base64;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import org.junit.jupiter.api.Test;

class ImageSourceTest {
    @Test
    void aWebpIsNotDecodedFromWhatLiesPastItsEnd() throws IOException {
        byte[] cut =
                Base64.getDecoder().decode("UklGRmIAAABXRUJQVlA4WAoAAAAYAAAAEAAAADEAQUxQSAIAAFJJRgAM/0ZiAAAAV9i7wQ==");
        try (ImageSource in = new ImageSource(cut)) {
            ImageReader reader = ImageIO.getImageReadersByMIMEType("image/webp").next();
            reader.setInput(in);
            in.pad();
            assertThatThrownBy(() -> reader.read(0)).hasMessage("The image ends early");
        }
    }
}
