import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.openapitools.client.ApiClient;
import org.openapitools.client.api.FilesApi;
import org.openapitools.client.api.FoldersApi;
import org.openapitools.client.api.LinksApi;
import org.openapitools.client.api.PublicApi;
import org.openapitools.client.api.TrashApi;
import org.openapitools.client.api.UploadsApi;
import org.openapitools.client.model.NewAddress;
import org.openapitools.client.model.NewRequest;
import org.openapitools.client.model.NewShare;
import org.openapitools.client.model.UploadChange;

/** A job for the generated Java client. The script run beside it builds both. */
public final class Job {
    private static final String TEXT = "Grüße";

    private Job() {}

    public static void main(String[] args) throws Exception {
        ApiClient client = new ApiClient();
        client.setBasePath(System.getenv("PARTWISE_URL"));
        String token = System.getenv("PARTWISE_TOKEN");
        if (token != null) {
            client.setBearerToken(token);
        }
        UploadsApi uploads = new UploadsApi(client);
        FilesApi files = new FilesApi(client);
        LinksApi links = new LinksApi(client);
        PublicApi anyone = new PublicApi(client);
        String job = UUID.randomUUID().toString();
        Path local = Files.writeString(Files.createTempFile("job", ".txt"), TEXT);
        File content = local.toFile();

        var form = uploads.createUpload("1d", null, null, null, null, List.of(content));
        var put = files.putFile(job + "/a b.txt", content, null, null, null, null, null, null);
        String id = put.getFiles().get(0).getId();
        Long size = form.getFiles().get(0).getSize();
        check("the size", size == Files.size(local));
        check("the download", read(files.getContent(id, null, null)));
        check("the download by path", read(files.getPath(job + "/a b.txt", null, null)));

        uploads.changeUpload(form.getId(), null, new UploadChange().fields(Map.of("job", job)));
        var found = uploads.listUploads(null, null, List.of("job=" + job), null, null)
                .getUploads();
        check("the search by a field", found.size() == 1 && found.get(0).getExpiresAt() != null);
        var folder = new FoldersApi(client).listFolder(job, null, null, null, null, null, null, null);
        check("the folder", folder.getFolderPage().getFiles().get(0).getId().equals(id));

        var request = links.createRequest(
                null, new NewRequest().expiresIn("7d").maxBytes("10GB").allowTypes(List.of("text/*")));
        var renamed = links.changeRequest(request.getId(), null, new NewRequest().title(job));
        check(
                "the link's limits",
                renamed.getMaxBytes() == 10L << 30 && renamed.getAllowTypes().size() == 1);
        check(
                "the receipt",
                anyone.sendToRequest(token(request.getUrl()), null, List.of(content))
                                .getFiles()
                                .size()
                        == 1);

        var share = links.createShare(null, new NewShare().uploadId(put.getId()).expiresIn("1h"));
        check("the share", read(anyone.getShared(token(share.getUrl()), null)));
        check(
                "the signed URL",
                read(anyone.getSigned(
                        token(files.signAddress(id, null, new NewAddress()).getUrl()), null)));

        var deletion = files.deleteFileWithHttpInfo(id, null, null);
        new TrashApi(client)
                .restoreTrashItem(deletion.getHeaders().get("Partwise-Trash").get(0), null);
        check("the restored file", read(files.getContent(id, null, null)));
        Files.delete(local);
        System.out.println("The Java client has done its job.");
    }

    private static String token(String url) {
        return url.substring(url.lastIndexOf('/') + 1);
    }

    private static boolean read(File download) throws Exception {
        String text = Files.readString(download.toPath());
        Files.delete(download.toPath());
        return text.equals(TEXT);
    }

    private static void check(String what, boolean holds) {
        if (!holds) {
            throw new IllegalStateException(what + " is wrong");
        }
    }
}
