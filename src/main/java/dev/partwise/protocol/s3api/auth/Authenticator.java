package dev.partwise.protocol.s3api.auth;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.UserPrincipal;
import dev.partwise.accounts.member.Memberships;
import dev.partwise.accounts.s3key.S3Keys;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.Role;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.settings.Settings;
import dev.partwise.protocol.s3api.http.S3Error;
import dev.partwise.protocol.s3api.http.S3Request;
import java.time.Clock;
import java.time.Instant;
import java.util.Map;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Finds out who has signed a request or a form, and in which space it acts. */
@Component
public final class Authenticator {
    private final S3Keys keys;
    private final Memberships memberships;
    private final Clock clock;
    private final Settings settings;
    private final ServerProperties server;
    private final Environment environment;

    Authenticator(
            S3Keys keys,
            Memberships memberships,
            Clock clock,
            Settings settings,
            ServerProperties server,
            Environment environment) {
        this.keys = keys;
        this.memberships = memberships;
        this.clock = clock;
        this.settings = settings;
        this.server = server;
        this.environment = environment;
    }

    public Access ofRequest(S3Request request) {
        String header = requireNonNullElse(request.header("authorization"), "");
        Instant now = clock.instant();
        if (request.has("X-Amz-Signature")) {
            return check(request, SignatureV4.ofUrl(request, now));
        }
        if (request.has("Signature")) {
            return check(request, SignatureV2.ofUrl(request, now));
        }
        if (header.startsWith(Signer.ALGORITHM + " ")) {
            return check(request, SignatureV4.ofHeader(request, header, now));
        }
        if (header.startsWith("AWS ")) {
            return check(request, SignatureV2.ofHeader(request, header, now));
        }
        throw S3Error.AccessDenied.because(
                "This is the S3 API of Partwise. Every request has to be signed with an S3 key.");
    }

    /** Checks the signature of a form's policy, and that the fields meet the policy. Their names are in lower case. */
    public Map.Entry<Access, PostPolicy> ofForm(S3Request request, Map<String, String> fields) {
        if (!fields.containsKey("policy")) {
            throw S3Error.AccessDenied.because("A form needs a policy that is signed with an S3 key.");
        }
        if (!fields.containsKey("x-amz-signature") && !fields.containsKey("signature")) {
            throw S3Error.InvalidArgument.because("The form has a policy, but no field x-amz-signature.");
        }
        Access access = check(
                request,
                fields.containsKey("x-amz-signature") ? SignatureV4.ofForm(fields) : SignatureV2.ofForm(fields));
        return Map.entry(access, PostPolicy.check(request.bucket(), fields, clock.instant()));
    }

    private Access check(S3Request request, Claim claim) {
        S3Keys.Holder holder = keys.holder(claim.accessKey())
                .orElseThrow(() -> S3Error.InvalidAccessKeyId.because(
                        "The access key is wrong, has expired or has been revoked, or its account is disabled."));
        Signer signer = claim.proof().apply(holder.secret());
        keys.noteUse(holder);
        UserPrincipal principal = holder.principal();
        String space = requireNonNullElse(requireNonNull(principal.apiToken()).space(), principal.account());
        Role role = memberships
                .role(space, principal.account())
                .orElseThrow(() ->
                        S3Error.AccessDenied.because("The key's account is no longer a member of the key's space."));
        String expected = request.header("x-amz-expected-bucket-owner");
        if (expected != null && !expected.equals(space)) {
            throw S3Error.AccessDenied.because(
                    "The bucket's owner is " + space + ", not the one in x-amz-expected-bucket-owner.");
        }
        Caller caller = new Caller(Sender.direct(space, mainUrl(request)), principal.actor(), role, null, false);
        request.http().setAttribute(Caller.ATTRIBUTE, caller);
        return new Access(caller, principal, signer);
    }

    /** The URLs in events are those of the JSON API, which is on another port. */
    private String mainUrl(S3Request request) {
        if (settings.publicUrl() != null) {
            return settings.publicUrl().toString().replaceAll("/+$", "");
        }
        return request.http().getScheme() + "://"
                + (request.virtualHost()
                        ? settings.s3Api().domain()
                        : request.http().getServerName()) + ":" + environment.getProperty("local.server.port")
                + requireNonNullElse(server.getServlet().getContextPath(), "");
    }
}
