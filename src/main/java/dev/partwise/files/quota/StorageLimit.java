package dev.partwise.files.quota;

import dev.partwise.platform.db.Lookup;
import dev.partwise.platform.http.Sender;

/** A limit on the total that a caller may store, such as a quota. */
public interface StorageLimit {
    /**
     * What is left of the limit at this moment.
     *
     * @param refusal throws the error for an upload that does not fit
     */
    record Room(long files, long bytes, Refusal refusal) {
        public static final Room ENDLESS = new Room(Long.MAX_VALUE, Long.MAX_VALUE, (files, bytes) -> {});

        public Room plus(long freed) {
            return freed == 0 || bytes > Long.MAX_VALUE - freed
                    ? this
                    : new Room(
                            files,
                            bytes + freed,
                            (moreFiles, moreBytes) -> refusal.refuse(moreFiles, moreBytes - freed));
        }

        public void check(long moreFiles, long moreBytes) {
            if (moreFiles > files || moreBytes > bytes) {
                refusal.refuse(moreFiles, moreBytes);
            }
        }
    }

    /** Throws the problem that names the limit. */
    interface Refusal {
        void refuse(long files, long bytes);
    }

    /** A deferred query for an upload's commit, which checks the result when it arrives. */
    Lookup<Room> lookUpRoom(Sender sender);

    default Room room(Sender sender) {
        return lookUpRoom(sender).get();
    }

    /** The most bytes that the space's trash holds before its items are erased to make room. */
    default long trashCapacity(String owner) {
        return Long.MAX_VALUE;
    }

    /** In a transaction: adds to the bytes used. A negative number is a refund. */
    void count(Sender sender, long bytes);

    /** In a transaction: records that the last charge was for a finished upload, whose files now count. */
    default void countStored(Sender sender, long files, long bytes) {}

    /** In a transaction: exempts up to that many bytes of text, and returns how many. Negative undoes it. */
    default long waive(Sender sender, long text) {
        return 0;
    }
}
