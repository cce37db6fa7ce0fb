package dev.partwise.storage.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.partwise.platform.error.Problem;
import dev.partwise.storage.blob.BlobStore;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BatchDeleteTest {
    @AutoClose
    private final MockS3 s3 = new MockS3();

    private List<String> stored(int count) {
        List<String> keys = IntStream.range(0, count).mapToObj(n -> "k" + n).toList();
        keys.forEach(key -> s3.objects.put("blobs/" + key, new byte[1]));
        s3.objects.put("unsettled/k0", new byte[0]);
        return keys;
    }

    @Test
    void aThousandObjectsGoWithOneRequest() throws IOException {
        BlobStore store = s3.store();
        List<String> keys = stored(501);
        s3.calls.clear();

        assertThat(store.deleteAll(keys)).isEqualTo(keys);

        assertThat(s3.objects).isEmpty();
        assertThat(s3.calls).hasSize(2);
    }

    @Test
    void anObjectThatTheReplyListsAsFailedIsNotCalledGone() throws IOException {
        s3.quirk = call -> call.is("POST", "delete") && call.reply(200, """
                <DeleteResult><Error><Key>blobs/k1</Key><Code>AccessDenied</Code></Error>
                <Error><Key>unsettled/k2</Key><Code>NoSuchKey</Code></Error></DeleteResult>""");

        assertThat(s3.store().deleteAll(stored(3))).containsExactly("k0", "k2");
    }

    @ParameterizedTest
    @CsvSource({"400,InvalidArgument", "501,NotImplemented"})
    void withoutBulkDeletesEachGoesSinglyAndAMissingOneIsGone(int status, String code) throws IOException {
        s3.quirk = call -> (call.is("POST", "delete") && call.refuse(status, code, ""))
                || (call.key().equals("blobs/k1") && call.refuse(403, "AccessDenied", ""))
                || (call.is("DELETE", "") && !s3.objects.containsKey(call.key()) && call.refuse(404, "NoSuchKey", ""));
        BlobStore store = s3.store();

        assertThat(store.deleteAll(stored(3))).containsExactly("k0", "k2");

        assertThat(s3.objects).containsOnlyKeys("blobs/k1");
        assertThat(store.deleteAll(List.of("k0"))).containsExactly("k0");
    }

    @Test
    void aMissingBucketIsNoProofThatABlobIsGone() throws IOException {
        BlobStore store = s3.store();
        s3.quirk = call -> call.refuse(404, "NoSuchBucket", "");

        assertThatThrownBy(() -> store.deleteAll(List.of("k0"))).isInstanceOf(Problem.class);
        assertThatThrownBy(() -> store.notes().delete("n")).isInstanceOf(Problem.class);
    }
}
