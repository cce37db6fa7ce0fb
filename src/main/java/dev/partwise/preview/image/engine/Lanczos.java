package dev.partwise.preview.image.engine;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The weights with which a line of pixels becomes a shorter one, by the Lanczos filter with three lobes. */
final class Lanczos {
    private static final int LOBES = 3;
    private static final int PRECISION = 14;

    private final int[] first;
    private final int[][] weights;

    /** @param extent the line's true length in pixels, of which the last may be incomplete */
    Lanczos(double extent, int length) {
        first = new int[length];
        weights = new int[length][];
        double step = extent / length;
        for (int i = 0; i < length; i++) {
            double centre = (i + 0.5) * step;
            double reach = step == 1 ? 0.5 : LOBES * step;
            int from = Math.max(0, (int) Math.round(centre - reach));
            double[] exact = IntStream.range(from, (int) Math.min(Math.ceil(extent), Math.floor(centre + reach + 0.5)))
                    .mapToDouble(at -> kernel((at + 0.5 - centre) / step))
                    .toArray();
            double sum = Arrays.stream(exact).sum();
            first[i] = from;
            weights[i] = Arrays.stream(exact)
                    .mapToInt(weight -> (int) Math.round(weight / sum * (1 << PRECISION)))
                    .toArray();
        }
    }

    private static double kernel(double distance) {
        double x = Math.PI * distance;
        return x == 0 ? 1 : Math.abs(distance) >= LOBES ? 0 : LOBES * Math.sin(x) * Math.sin(x / LOBES) / (x * x);
    }

    /** Shortens one row. */
    void across(byte[] row, int channels, byte[] target, int offset) {
        for (int x = 0, to = offset; x < first.length; x++) {
            int[] taps = weights[x];
            for (int c = 0; c < channels; c++) {
                int sum = 0;
                for (int i = 0, from = first[x] * channels + c; i < taps.length; i++, from += channels) {
                    sum += taps[i] * (row[from] & 0xff);
                }
                target[to++] = sample(sum);
            }
        }
    }

    /** Shortens all columns. */
    Pixmap down(Pixmap tall) {
        if (tall.height() == first.length) {
            return tall;
        }
        Pixmap result = Pixmap.blank(tall.width(), first.length, tall.channels());
        byte[] source = tall.bytes();
        int[] sums = new int[tall.width() * tall.channels()];
        for (int y = 0; y < first.length; y++) {
            Arrays.fill(sums, 0);
            for (int i = 0; i < weights[y].length; i++) {
                int weight = weights[y][i];
                int from = (first[y] + i) * sums.length;
                for (int x = 0; x < sums.length; x++) {
                    sums[x] += weight * (source[from + x] & 0xff);
                }
            }
            for (int x = 0; x < sums.length; x++) {
                result.bytes()[y * sums.length + x] = sample(sums[x]);
            }
        }
        return result;
    }

    private static byte sample(int sum) {
        return (byte) Math.max(0, Math.min(255, (sum + (1 << (PRECISION - 1))) >> PRECISION));
    }
}
