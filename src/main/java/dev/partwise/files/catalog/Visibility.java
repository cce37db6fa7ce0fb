package dev.partwise.files.catalog;

/** The one rule for what exists: a file or an upload is visible unless it has expired or is in the trash. */
public final class Visibility {
    /** For files f with their uploads u. The query must set :now. */
    public static final String FILE = fileAt(":now");

    /** For uploads u. The query must set :now. */
    public static final String UPLOAD = unexpiredAt(":now") + " and " + uploadOutsideTrash();

    private Visibility() {}

    static String fileAt(String time) {
        return unexpiredAt(time) + " and " + outsideTrash("f");
    }

    public static String unexpiredAt(String time) {
        return "(u.expires_at is null or u.expires_at > " + time + ")";
    }

    /** For the files with that alias. */
    public static String outsideTrash(String files) {
        return "not exists (select 1 from trashed where file_seq = " + files + ".seq limit 1 offset 0)";
    }

    /** An upload goes to the trash with its last file. A file that was saved over one of its files counts as its own. */
    public static String uploadOutsideTrash() {
        return "(u.trash is null and (u.fileless = 1 or exists (select 1 from files g where g.upload_seq = u.seq and %1$s limit 1 offset 0) or exists (select 1 from files g where g.continues = u.seq and %1$s limit 1 offset 0)))"
                .formatted(outsideTrash("g"));
    }

    /** A subquery for the seq of entry e's current version among the files v that meet a condition. It needs :now. */
    public static String currentVersion(String condition) {
        return """
                (select v.seq from files v where v.entry = e.id %s and %s and exists (
                   select 1 from uploads u where u.seq = v.upload_seq and %s limit 1 offset 0)
                 order by v.entry desc, v.version desc, v.seq desc limit 1)
                """.formatted(condition, outsideTrash("v"), unexpiredAt(":now"));
    }
}
