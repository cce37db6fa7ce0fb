package dev.partwise.links;

import dev.partwise.accounts.member.Memberships;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.removal.UploadRemover;
import dev.partwise.files.tree.Entries;
import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.Subtrees;
import dev.partwise.files.tree.Tree;
import dev.partwise.links.recipient.Contact;
import dev.partwise.links.recipient.RecipientInviter;
import dev.partwise.links.recipient.RecipientRows;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Ids;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.settings.MailServer;
import dev.partwise.platform.text.FilePaths;
import dev.partwise.upload.body.reader.Params;
import dev.partwise.upload.commit.ShareOnUpload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Creates share links to an upload, to some files, or to a folder. */
@Component
public final class ShareLinks implements ShareOnUpload {
    private static final List<String> SUBJECTS = List.of("upload_id", "file_ids", "folder");
    private static final int MAX_FILES = 1000;

    private final Database db;
    private final Links links;
    private final UploadCatalog uploads;
    private final FileCatalog files;
    private final Tree tree;
    private final Entries entries;
    private final Subtrees subtrees;
    private final Memberships memberships;
    private final MailServer mail;
    private final RecipientRows recipients;
    private final RecipientInviter inviter;

    /** What a new share has beside its files. The password is a hash. */
    private record Options(
            @Nullable Long expiry,
            @Nullable String password,
            @Nullable Long downloads,
            ShareMail mail,
            List<Contact> recipients) {}

    ShareLinks(
            Database db,
            Links links,
            UploadCatalog uploads,
            FileCatalog files,
            Tree tree,
            Entries entries,
            Subtrees subtrees,
            Memberships memberships,
            MailServer mail,
            RecipientRows recipients,
            RecipientInviter inviter) {
        this.inviter = inviter;
        this.recipients = recipients;
        this.mail = mail;
        this.memberships = memberships;
        this.db = db;
        this.links = links;
        this.uploads = uploads;
        this.files = files;
        this.tree = tree;
        this.entries = entries;
        this.subtrees = subtrees;
    }

    public static String[] params() {
        return new String[] {
            "upload_id",
            "file_ids",
            "folder",
            "expires_in",
            "expires_at",
            "password",
            "max_downloads",
            "recipients",
            "message",
            "notify"
        };
    }

    public Share create(Caller caller, Params params) {
        List<String> given =
                SUBJECTS.stream().filter(name -> params.json(name) != null).toList();
        if (given.size() != 1) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "Say what to share with one of upload_id, file_ids and folder, which cannot be empty.");
        }
        Stream.of("recipients", "notify")
                .filter(name -> !params.list(name).isEmpty())
                .forEach(mail::require);
        Options options = new Options(
                links.expiry(params),
                Links.password(params),
                params.count("max_downloads"),
                ShareMail.of(params, caller),
                ShareMail.recipients(params));
        String id = Ids.next();
        switch (given.get(0)) {
            case "upload_id" ->
                shareUpload(id, caller, uploads.get(caller.owner(), params.required("upload_id")), options);
            case "file_ids" -> shareFiles(id, caller, params.list("file_ids"), options);
            default -> shareFolder(id, caller, FilePaths.exact(params.required("folder")), options);
        }
        return links.byId(LinkType.SHARE, id);
    }

    private void shareUpload(String id, Caller caller, Upload upload, Options options) {
        if (upload.files().isEmpty()) {
            throw ErrorCode.NO_FILES.problem("The upload has no files left to share.");
        }
        db.write(caller.owner(), () -> {
            uploads.takeOver(Stream.of(upload.id()));
            return insert(id, caller, ShareTitles.of(upload.asSent().files()), upload.id(), null, options);
        });
    }

    /** The link gets the upload's id, so that a repeated request finds it again. */
    @Override
    public void share(Caller caller, Upload upload, @Nullable Duration lifetime) {
        Options options = new Options(links.expiry(lifetime), null, null, ShareMail.NONE, List.of());
        insert(upload.id(), caller, ShareTitles.of(upload.files()), upload.id(), null, options);
    }

    @Override
    public Optional<String> url(Caller caller, String uploadId) {
        return links.findOwn(LinkType.SHARE, caller, uploadId)
                .filter(link -> caller.mayShare())
                .map(link -> caller.baseUrl() + link.path());
    }

    private void shareFiles(String id, Caller caller, List<String> fileIds, Options options) {
        if (fileIds.isEmpty() || fileIds.size() > MAX_FILES) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "file_ids takes 1 to " + MAX_FILES + " ids. For more, share a folder.");
        }
        List<StoredFile> chosen = files.findAll(caller.owner(), fileIds);
        List<@Nullable Object[]> rows = new ArrayList<>();
        for (String fileId : fileIds) {
            if (rows.size() == chosen.size() || !chosen.get(rows.size()).id().equals(fileId)) {
                throw FileCatalog.missing(fileId);
            }
            rows.add(new Object[] {
                id, rows.size(), fileId, chosen.get(rows.size()).path()
            });
        }
        db.write(caller.owner(), () -> {
            db.updateRows("insert into shared_files (link_id, place, file_id, path) values %s", "(?, ?, ?, ?)", rows);
            uploads.takeOver(chosen.stream().map(StoredFile::uploadId));
            return insert(id, caller, ShareTitles.of(chosen), null, null, options);
        });
    }

    /** The folder is marked to be kept, so that the link survives if the folder is empty for a while. */
    private void shareFolder(String id, Caller caller, String path, Options options) {
        if (path.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.problem("The top folder cannot be shared. Name a folder in it.");
        }
        db.write(caller.owner(), () -> {
            Item folder = tree.folder(caller.owner(), path);
            entries.keep(folder.entry());
            // An upload's timestamp is taken before its gates run, so look back further than the undo time.
            uploads.takeOver(
                    subtrees
                            .uploadsSince(folder.entry(), db.now().minus(UploadRemover.UNDO_TIME.multipliedBy(2)))
                            .stream());
            return insert(id, caller, folder.name(), null, folder.entry().id(), options);
        });
    }

    private String insert(
            String id, Caller caller, String title, @Nullable String uploadId, @Nullable Long folder, Options options) {
        memberships.recheck(caller, Role.EDITOR, "make links");
        db.sql(
                        """
                insert into links (id, token, kind, owner, created_by, upload_id, folder, title, password, max_uses, created_at, expires_at, asking)
                values (?, ?, 'SHARE', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
                """,
                        id,
                        Ids.next(),
                        caller.owner(),
                        caller.actorId(),
                        uploadId,
                        folder,
                        title,
                        options.password(),
                        options.downloads(),
                        db.millis(),
                        options.expiry(),
                        RequestLinks.json(options.mail()))
                .update();
        if (!options.recipients().isEmpty()) {
            recipients.insert(id, options.recipients(), contact -> "", caller);
            inviter.invite(id, recipients.of(id));
        }
        links.record(links.byId(LinkType.SHARE, id), caller.actor(), "created");
        return id;
    }
}
