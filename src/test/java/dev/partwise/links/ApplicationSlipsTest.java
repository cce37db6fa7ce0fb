package dev.partwise.links;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.partwise.support.Form;
import dev.partwise.support.Http;
import dev.partwise.support.Pictures;
import dev.partwise.support.Reply;
import dev.partwise.support.TestServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Small mistakes in an application's code that would otherwise pass in silence. */
class ApplicationSlipsTest {
    private final Http http = TestServer.shared().http();

    @ParameterizedTest
    @ValueSource(strings = {"fields.user=42", "field%5Buser%5D=42", "request_id=a"})
    void aMisspeltFilterDoesNotListEverything(String query) {
        assertThat(http.get("/api/uploads?" + query).problem(400, "invalid_request"))
                .contains("field.NAME");
    }

    @Test
    void imageJpgMeansJpeg() throws IOException {
        String url = http.postJson("/api/requests", Map.of("allow_types", List.of("image/jpg")))
                .at("/url");
        http.post(url, new Form().file("a.jpg", Pictures.halves("jpeg", 8, 8))).expect(201);
    }

    @Test
    void anExpiryInMillisecondsIsRefused() throws JOSEException {
        Reply key = http.postJson("/api/keys", Map.of());
        SignedJWT jwt = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.HS256).keyID(key.at("/id")).build(),
                new JWTClaimsSet.Builder()
                        .claim("file", http.store("a", "a").replace("/api/files/", ""))
                        .claim("exp", System.currentTimeMillis())
                        .build());
        jwt.sign(new MACSigner(key.at("/secret")));
        assertThat(http.get("/d/" + jwt.serialize()).problem(400, "invalid_request"))
                .contains("milliseconds");
    }
}
