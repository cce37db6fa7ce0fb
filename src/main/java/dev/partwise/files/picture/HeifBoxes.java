package dev.partwise.files.picture;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the size of a HEIC's or an AVIF's main picture. The file also has sizes for its tiles and its thumbnail. */
final class HeifBoxes {
    private static final int MOST_BOXES = 1000;

    private record Box(String name, ByteBuffer content) {}

    private HeifBoxes() {}

    /** After its crop and its rotation. */
    static @Nullable PixelSize size(HeaderInput in) throws IOException {
        ByteBuffer head = in.next(8);
        while (!PictureHeader.name(head, 4).equals("meta")) {
            in.skip(head.getInt(0) - 8L);
            head = in.next(8);
        }
        in.skip(4);
        List<Box> meta = boxes(in.next(head.getInt(0) - 12L));
        ByteBuffer primary = find(meta, "pitm");
        List<Box> described = boxes(find(meta, "iprp"));
        List<Box> properties = boxes(find(described, "ipco"));
        PixelSize size = null;
        for (int number :
                propertiesOf(primary.get(0) == 0 ? primary.getChar(4) : primary.getInt(4), find(described, "ipma"))) {
            Box property = properties.get(number - 1);
            ByteBuffer value = property.content();
            size = switch (property.name()) {
                case "ispe" -> size == null ? new PixelSize(value.getInt(4), value.getInt(8)) : size;
                case "clap" -> new PixelSize(fraction(value, 0), fraction(value, 8));
                case "irot" -> size != null && (value.get(0) & 1) == 1 ? size.turned() : size;
                default -> size;
            };
        }
        return size;
    }

    private static int fraction(ByteBuffer value, int at) {
        return (int) Math.round(value.getInt(at) / (double) Math.max(1, value.getInt(at + 4)));
    }

    /** The numbers of an item's properties, from 1, in the order in which they apply. */
    private static List<Integer> propertiesOf(int item, ByteBuffer associations) {
        int versionAndFlags = associations.getInt();
        List<Integer> numbers = new ArrayList<>();
        for (int items = associations.getInt(); items > 0; items--) {
            int id = versionAndFlags >>> 24 == 0 ? associations.getChar() : associations.getInt();
            for (int left = associations.get() & 0xff; left > 0; left--) {
                int number = (versionAndFlags & 1) == 1 ? associations.getChar() & 0x7fff : associations.get() & 0x7f;
                if (id == item && number > 0) {
                    numbers.add(number);
                }
            }
        }
        return numbers;
    }

    private static List<Box> boxes(ByteBuffer within) {
        List<Box> boxes = new ArrayList<>();
        for (int at = 0; at + 8 <= within.limit() && boxes.size() < MOST_BOXES; at += within.getInt(at)) {
            HeaderInput.require(within.getInt(at) >= 8);
            boxes.add(new Box(PictureHeader.name(within, at + 4), within.slice(at + 8, within.getInt(at) - 8)));
        }
        return boxes;
    }

    private static ByteBuffer find(List<Box> boxes, String name) {
        return boxes.stream()
                .filter(box -> box.name().equals(name))
                .findFirst()
                .orElseThrow(BufferUnderflowException::new)
                .content();
    }
}
