package dev.partwise.upload.resumable;

import dev.partwise.platform.io.BlockInput;
import dev.partwise.storage.blob.BlobStore;
import java.io.IOException;
import java.io.InputStream;
import java.util.Iterator;
import java.util.List;

/** Reads segments in order, opening one at a time. */
final class SegmentsInput extends BlockInput {
    private final BlobStore blobs;
    private final Iterator<Resumable.Segment> rest;
    private InputStream current = InputStream.nullInputStream();

    SegmentsInput(BlobStore blobs, List<Resumable.Segment> segments) {
        this.blobs = blobs;
        this.rest = segments.iterator();
    }

    @Override
    protected int readBlock(byte[] target, int offset, int length) throws IOException {
        int count = current.read(target, offset, length);
        while (count < 0 && rest.hasNext()) {
            current.close();
            Resumable.Segment next = rest.next();
            current = blobs.open(next.key(), 0, next.size());
            count = current.read(target, offset, length);
        }
        return count;
    }

    @Override
    public void close() throws IOException {
        current.close();
    }
}
