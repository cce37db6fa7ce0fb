package dev.partwise.protocol.s3api.operation;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.files.tree.Item;
import dev.partwise.files.tree.KeyOrder;
import dev.partwise.files.tree.NewFolders;
import dev.partwise.files.tree.Tree;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.Caller;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.XmlElement;
import dev.partwise.protocol.s3api.http.XmlReply;
import dev.partwise.protocol.s3api.object.Buckets;
import dev.partwise.protocol.s3api.object.ObjectRemover;
import dev.partwise.protocol.s3api.object.ObjectRows;
import dev.partwise.upload.resumable.NumberedParts;
import dev.partwise.upload.resumable.UnfinishedUploads;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.springframework.stereotype.Component;

/** Creates, lists, describes and deletes buckets. */
@Component
final class BucketOperations {
    /** Further uploads of a deleted bucket are left to expire. */
    private static final int MOST_ABORTED = 1000;

    private static final Pattern NAME =
            Pattern.compile("(?!\\d+(?:\\.\\d+){3}$)(?!.*(?:\\.\\.|\\.-|-\\.))[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]");
    private static final String REGION = "x-amz-bucket-region";
    private static final int MOST = 10_000;

    private final Database db;
    private final Buckets buckets;
    private final ObjectRows rows;
    private final ObjectRemover remover;
    private final NewFolders newFolders;
    private final Tree tree;
    private final NumberedParts parts;
    private final UnfinishedUploads unfinished;

    BucketOperations(
            Database db,
            Buckets buckets,
            ObjectRows rows,
            ObjectRemover remover,
            NewFolders newFolders,
            Tree tree,
            NumberedParts parts,
            UnfinishedUploads unfinished) {
        this.unfinished = unfinished;
        this.parts = parts;
        this.db = db;
        this.buckets = buckets;
        this.rows = rows;
        this.remover = remover;
        this.newFolders = newFolders;
        this.tree = tree;
    }

    void list(Call call) throws IOException {
        String prefix = call.request().parameter("prefix");
        int limit = Math.max(1, Math.min(MOST, call.request().number("max-buckets", MOST)));
        String from = Stream.of(prefix, ListOperations.fromToken(call.request()))
                .max(KeyOrder.BYTES)
                .orElseThrow();
        List<Item> found = buckets.all(call.space(), from, limit + 1).stream()
                .filter(bucket -> bucket.name().startsWith(prefix))
                .toList();
        XmlReply xml = XmlReply.of("ListAllMyBucketsResult")
                .owner("Owner", call.space())
                .open("Buckets");
        found.stream()
                .limit(limit)
                .forEach(bucket -> xml.open("Bucket")
                        .add("Name", bucket.name())
                        .add("CreationDate", bucket.entry().createdAt())
                        .end());
        call.response()
                .send(xml.end()
                        .add(
                                "ContinuationToken",
                                found.size() > limit
                                        ? ListOperations.toToken(
                                                found.get(limit).name() + "/")
                                        : null)
                        .add("Prefix", prefix.isEmpty() ? null : prefix));
    }

    /** As at Amazon, creating a bucket again is an error only if the request names a region. */
    void create(Call call) throws IOException {
        byte[] body = call.body();
        String region = body.length == 0 ? "" : region(XmlElement.parse(body, "CreateBucketConfiguration"));
        if (!region.matches("\\p{Graph}{0,100}")) {
            throw S3Error.InvalidArgument.because(
                    "LocationConstraint must be a region's name, of up to 100 ASCII characters.");
        }
        db.write(call.space(), () -> {
            if (tree.findFolder(call.space(), call.bucket()).isEmpty()) {
                if (!NAME.matcher(call.bucket()).matches()) {
                    throw S3Error.InvalidBucketName.because(
                            "A bucket's name has 3 to 63 lower-case letters, digits, dots and dashes, with a letter or digit at each end and beside each dot, and is not an IP address.");
                }
                newFolders.create(call.space(), List.of(call.bucket()));
                if (!region.isEmpty()) {
                    rows.putFolder(buckets.get(call.space(), call.bucket()), Map.of(REGION, region));
                }
            } else if (!region.isEmpty()) {
                throw S3Error.BucketAlreadyOwnedByYou.because("The bucket exists already, in the key's space.");
            }
            return region;
        });
        call.response().header("Location", S3Request.encodePath("/" + call.bucket()));
    }

    private static String region(XmlElement configuration) {
        for (XmlElement setting : configuration.children()) {
            if (!setting.children().isEmpty()) {
                throw S3Error.NotImplemented.because("Partwise does not offer a bucket's "
                        + Problem.quote(setting.name()) + ". Send only LocationConstraint.");
            }
        }
        return requireNonNullElse(configuration.text("LocationConstraint"), "").strip();
    }

    private String region(Call call) {
        return rows.ofFolder(buckets.get(call.space(), call.bucket()))
                .map(headers -> headers.get(REGION))
                .orElse("");
    }

    void head(Call call) {
        call.response().header(REGION, StringUtils.defaultIfEmpty(region(call), "us-east-1"));
    }

    void location(Call call) throws IOException {
        call.response().send(XmlReply.of("LocationConstraint").text(region(call)));
    }

    /** The caller's unfinished uploads go along, since no request could list or abort them any more. */
    void delete(Call call) {
        Caller caller = call.access().caller();
        remover.deleteBucket(caller, call.bucket());
        for (NumberedParts.Listed upload : parts.list(caller, call.bucket() + "/", "", "", MOST_ABORTED)) {
            unfinished.discard(call.space(), upload.id());
        }
        call.response().status(204);
    }
}
