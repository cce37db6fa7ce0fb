package dev.partwise.links;

import dev.partwise.accounts.member.Memberships;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.upload.body.reader.Params;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Changes the expiry, the password and the download limit of a share. */
@Component
public final class ShareEditor {
    private final Database db;
    private final Links links;
    private final Memberships memberships;

    ShareEditor(Database db, Links links, Memberships memberships) {
        this.db = db;
        this.links = links;
        this.memberships = memberships;
    }

    public static String[] params() {
        return new String[] {"expires_in", "expires_at", "password", "max_downloads"};
    }

    /** Omitted parameters keep their values. An expired or used-up link works again once its limits allow it. */
    public Share change(Caller caller, String id, Params params) {
        String password = Links.password(params);
        return db.write(caller.owner(), () -> {
            Share old = links.own(LinkType.SHARE, caller, id);
            old.checkChangeable();
            memberships.recheck(caller, Role.EDITOR, "change links");
            if (old.orphaned()) {
                throw ErrorCode.GONE.problem("This link's files are no longer stored, so it cannot be changed.");
            }
            if (Links.changesExpiry(params)) {
                set(id, "expires_at", links.expiry(params));
            }
            if (params.has("max_downloads")) {
                set(id, "max_uses", params.count("max_downloads"));
            }
            if (params.has("password")) {
                set(id, "password", password);
            }
            // The URL of a counted download asks for no password, and must not come back to life with the link.
            if (password != null || old.isExpired()) {
                db.sql("delete from claims where link_id = ?", id).update();
            }
            return links.record(links.byId(LinkType.SHARE, id), caller.actor(), "updated");
        });
    }

    private void set(String id, String column, @Nullable Object value) {
        db.sql("update links set " + column + " = ? where id = ?", value, id).update();
    }
}
