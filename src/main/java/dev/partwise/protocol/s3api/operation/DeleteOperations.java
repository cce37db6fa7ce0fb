package dev.partwise.protocol.s3api.operation;

import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import dev.partwise.protocol.s3api.http.XmlElement;
import dev.partwise.protocol.s3api.http.XmlReply;
import dev.partwise.protocol.s3api.object.ObjectRemover;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** DeleteObject and DeleteObjects. */
@Component
final class DeleteOperations {
    private static final int MOST = 1000;
    private static final String UNMET =
            "The object does not meet the condition on its ETag, size or time. It was not deleted.";

    private final ObjectRemover remover;

    DeleteOperations(ObjectRemover remover) {
        this.remover = remover;
    }

    private static ObjectRemover.Deletion deletion(
            String key, @Nullable String etag, @Nullable String size, @Nullable String time) {
        return new ObjectRemover.Deletion(
                key,
                object -> (etag == null || object.info().matches(etag))
                        && (size == null || size.strip().equals(String.valueOf(object.size())))
                        && (time == null
                                || ReadConditions.seconds(time)
                                        == object.lastModified().getEpochSecond()));
    }

    void one(Call call) {
        S3Request request = call.request();
        ObjectRemover.Deletion deletion = deletion(
                call.key(),
                request.header("if-match"),
                request.header("x-amz-if-match-size"),
                request.header("x-amz-if-match-last-modified-time"));
        if (!remover.delete(call.access().caller(), call.bucket(), List.of(deletion))
                .isEmpty()) {
            throw S3Error.PreconditionFailed.because(UNMET);
        }
        call.response().status(204);
    }

    void many(Call call) throws IOException {
        XmlElement request = XmlElement.parse(call.body(), "Delete");
        List<XmlElement> objects = request.all("Object");
        if (objects.isEmpty() || objects.size() > MOST) {
            throw S3Error.MalformedXML.because("One request deletes 1 to " + MOST + " objects.");
        }
        objects.forEach(object -> Unsupported.checkVersion(object.text("VersionId")));
        List<ObjectRemover.Deletion> all = objects.stream()
                .map(object -> deletion(
                        object.required("Key"),
                        object.text("ETag"),
                        object.text("Size"),
                        object.text("LastModifiedTime")))
                .toList();
        Set<ObjectRemover.Deletion> refused =
                Set.copyOf(remover.delete(call.access().caller(), call.bucket(), all));
        XmlReply xml = XmlReply.of("DeleteResult");
        for (int i = 0; i < all.size(); i++) {
            if (refused.contains(all.get(i))) {
                xml.open("Error")
                        .add("Key", all.get(i).key())
                        .add("Code", S3Error.PreconditionFailed)
                        .add("Message", UNMET)
                        .end();
            } else if (!"true".equalsIgnoreCase(request.text("Quiet"))) {
                xml.open("Deleted")
                        .add("Key", all.get(i).key())
                        .add("VersionId", objects.get(i).text("VersionId"))
                        .end();
            }
        }
        call.response().send(xml);
    }
}
