package dev.partwise.files.quota;

import dev.partwise.platform.db.Lookup;
import dev.partwise.platform.http.Sender;

/** A bound on what a caller may store in all, such as a quota. */
public interface StorageLimit {
    /**
     * What is left at this moment.
     *
     * @param refusal what to say if more is brought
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

    /** Throws the problem that names the bound. */
    interface Refusal {
        void refuse(long files, long bytes);
    }

    /** For an upload's commit, which checks the answer when it comes. */
    Lookup<Room> lookUpRoom(Sender sender);

    default Room room(Sender sender) {
        return lookUpRoom(sender).get();
    }

    /** Within a write: counts the bytes that were added, or with a negative number those that were taken back. */
    void count(Sender sender, long bytes);

    /** Within a write: the charge just made is for a finished upload, whose files count from now on. */
    default void countStored(Sender sender, long files, long bytes) {}

    /** Within a write: takes up to that much text free of charge and returns how much. A negative number gives it back. */
    default long waive(Sender sender, long text) {
        return 0;
    }
}
