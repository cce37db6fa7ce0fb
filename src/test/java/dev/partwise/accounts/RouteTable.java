package dev.partwise.accounts;

import dev.partwise.platform.http.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Who may use each route. {@link EveryRouteTest} holds the server to it, and fails for a route that has no line. */
final class RouteTable {
    /**
     * A line is WHO METHODS PATTERN. It may go on with the URL to call in place of the pattern, a body, and =STATUS if
     * those who may use the route get one that looks like a refusal. Both keys/{id} and {@code <keys>} stand for one of
     * the {@link Belongings}.
     */
    private static final String LINES = """
            anyone GET /api/docs
            anyone GET /api/openapi.json
            anyone GET /assets/logo
            anyone GET,POST /login
            anyone GET /login/oauth2/start/{provider}
            anyone GET /login/oauth2/code/{provider}
            anyone GET,POST /i/{token}
            anyone GET /d/{token}/**
            anyone GET,POST /s/{token}
            anyone GET /s/{token}/download
            anyone GET /s/{token}/download/{claim}
            anyone GET /s/{token}/files/{id}/download
            anyone GET /s/{token}/files/{id}/thumbnail
            anyone GET,POST /r/{token}
            anyone POST /r/{token}/unlock
            anyone GET /r/{token}/sent/{id}
            anyone GET,POST /r/{personal}/stop
            anyone GET,DELETE /r/{token}/attempt
            anyone OPTIONS,POST /r/{token}/tus
            anyone OPTIONS,POST /r/{token}/tus/
            anyone OPTIONS,HEAD,PATCH,DELETE,POST /r/{token}/tus/{id}
            anyone POST,HEAD,PATCH,DELETE /r/{token}/filepond
            anyone POST,HEAD,PATCH,DELETE /r/{token}/filepond/
            anyone OPTIONS /api/tus
            anyone OPTIONS /api/tus/
            anyone OPTIONS /api/tus/{id}

            account GET,PATCH /api/account
            account GET,POST /api/tokens
            account GET,PATCH,DELETE /api/tokens/{id}
            account GET,POST /api/s3-keys
            account GET,DELETE /api/s3-keys/{id}
            account POST /api/spaces {"name":"Another"}
            account GET /account
            account POST /account/password
            account POST /account/tokens
            account POST /account/tokens/{id}
            account POST /account/tokens/{id}/delete
            account POST /account/s3-keys
            account POST /account/s3-keys/{id}/delete
            account POST /account/keys
            account POST /account/keys/{id}/delete
            account POST /account/unfinished/{id}/delete
            account POST /account/email
            account GET,POST /spaces
            account POST /spaces/{id}/leave /spaces/<own>/leave =409
            account_or_bound GET /api/spaces

            admin GET,POST /api/users
            admin GET,PATCH,DELETE /api/users/{id}
            admin POST /api/users/{id}/invitation
            admin GET /api/audit
            admin GET /api/deliveries
            admin DELETE /api/deliveries/{id} =404
            admin POST /api/deliveries/{id}/retry =404
            admin POST /account/users
            admin POST /account/users/{id}
            admin GET,POST /account/users/{id}/delete
            admin POST /account/users/{id}/invitation
            admin GET /account/audit
            admin GET /account/spaces
            admin POST /account/spaces/{id}
            admin POST /account/spaces/{id}/manager

            viewer_or_admin GET /api/spaces/{id}
            viewer_or_admin GET /api/spaces/{id}/members
            viewer_or_admin GET /api/spaces/{id}/members/{user}
            manager PATCH /api/spaces/{id} {"name":"Renamed"}
            manager DELETE /api/spaces/{id}
            manager PUT /api/spaces/{id}/members/{user} {"role":"editor"}
            manager DELETE /api/spaces/{id}/members/{user}

            viewer GET /api/uploads
            viewer GET /api/uploads/{id}
            viewer GET /api/uploads/{id}/zip
            editor POST /api/uploads {"base64_file":"YQ=="}
            editor PATCH /api/uploads/{id} {"fields":{"a":"b"}}
            editor DELETE /api/uploads/{id}
            editor POST /api/list
            viewer GET /files/**
            editor PUT,DELETE /files/**
            viewer GET /api/files
            viewer GET /api/files/{id}
            viewer GET /api/files/{id}/content
            viewer GET /api/files/{id}/versions
            viewer GET /api/files/{id}/lines
            viewer GET /api/files/{id}/rows
            viewer GET /api/files/{id}/properties
            viewer GET /api/files/{id}/records
            viewer GET /api/files/{id}/thumbnail
            editor PATCH /api/files/{id} {"path":"<name>"}
            editor DELETE /api/files/{id}
            editor POST /api/files/{id}/restore
            editor POST /api/files/{id}/url
            viewer GET /api/folders/**
            editor PUT /api/folders/** /api/folders/<name>
            editor PATCH /api/folders/** {"path":"<name>"}
            editor DELETE /api/folders/**
            viewer GET /api/trash
            editor POST /api/trash/{id}/restore
            manager DELETE /api/trash
            manager DELETE /api/trash/{id}
            viewer GET /api/activity

            editor POST /api/tus
            editor POST /api/tus/
            editor PATCH,DELETE /api/tus/{id}
            editor POST /api/tus/{id} =405
            sender HEAD /api/tus/{id}
            editor POST /api/filepond
            editor POST /api/filepond/
            editor PATCH /api/filepond /api/filepond?patch=<filepond>
            editor PATCH /api/filepond/ /api/filepond/?patch=<filepond>
            sender HEAD /api/filepond /api/filepond?patch=<filepond>
            sender HEAD /api/filepond/ /api/filepond/?patch=<filepond>
            editor DELETE /api/filepond <filepond>
            editor DELETE /api/filepond/ <filepond>
            viewer GET /api/unfinished
            editor DELETE /api/unfinished/{id}

            viewer GET /api/shares
            viewer GET /api/shares/{id}
            editor POST /api/shares {"upload_id":"<uploads>"}
            editor PATCH,DELETE /api/shares/{id}
            viewer GET /api/requests
            viewer GET /api/requests/{id}
            viewer GET /api/requests/{id}/zip
            viewer GET /api/requests/{id}/csv
            editor POST /api/requests
            editor PATCH,DELETE /api/requests/{id}
            viewer GET /api/requests/{id}/recipients
            viewer GET /api/requests/{id}/recipients/{recipient}
            editor GET /api/requests/{id}/recipients/csv
            editor POST /api/requests/{id}/recipients {"recipients":[{"name":"Ada"}]}
            editor PATCH,DELETE /api/requests/{id}/recipients/{recipient}
            editor POST /api/requests/{id}/recipients/{recipient}/return {"document":"passport","reason":"Blurred"}
            editor POST /api/requests/{id}/remind
            viewer GET /api/keys
            viewer GET /api/keys/{id}
            editor POST /api/keys
            editor DELETE /api/keys/{id}

            viewer GET /
            viewer GET /browse
            viewer GET /inbox
            editor POST /uploads
            viewer GET /uploads/attempt /uploads/attempt?key=k
            editor DELETE /uploads/attempt /uploads/attempt?key=k
            viewer GET /uploads/{id}
            editor POST /uploads/{id}/delete
            viewer GET /view/{id}
            viewer GET /view/{id}/pdf /view/<pdf>/pdf
            viewer GET /view/{id}/picture
            editor POST /view/{id}/delete
            editor POST /view/{id}/restore
            viewer GET /trash
            editor POST /trash/{id}/restore
            manager POST /trash/{id}/delete
            editor POST /trash/restore
            manager POST /trash/delete
            manager POST /trash/empty
            viewer GET /links
            editor POST /links/shares
            editor GET,POST /links/shares/{id}
            editor GET /links/shares/{id}/qr
            editor POST /links/shares/{id}/delete
            editor POST /links/requests
            editor GET /links/requests/{id}
            editor POST /links/requests/{id}
            editor GET /links/requests/{id}/qr
            viewer GET /links/requests/{id}/recipients
            viewer GET /links/requests/{id}/recipients/{recipient}
            editor POST /links/requests/{id}/recipients recipients=Ada
            editor POST /links/requests/{id}/recipients/{recipient}
            editor POST /links/requests/{id}/recipients/{recipient}/return document=passport&reason=Blurred
            editor POST /links/requests/{id}/recipients/{recipient}/delete
            editor POST /links/requests/{id}/remind
            editor POST /links/requests/{id}/delete
            viewer GET /activity
            viewer GET /members
            manager POST /members name=<members>&role=editor
            manager GET /members/remove /members/remove?name=<members>
            manager POST /members/remove name=<members>
            manager POST /members/space name=Renamed
            manager POST /members/space/delete
            editor POST /keys
            editor POST /keys/{id}/delete
            editor POST /unfinished/{id}/delete
            """;

    enum Who {
        /** Needs no login. */
        ANYONE,
        /** Any account, for what is its own, but no token that is bound to a space. */
        ACCOUNT,
        ACCOUNT_OR_BOUND,
        ADMIN,
        /** Tells of a space, but not of what is in it. */
        VIEWER_OR_ADMIN,
        VIEWER,
        /** The editor who began the upload. It is hidden from a viewer. */
        SENDER,
        EDITOR,
        MANAGER;

        Role lowest() {
            return this == MANAGER ? Role.MANAGER : this == EDITOR || this == SENDER ? Role.EDITOR : Role.VIEWER;
        }

        boolean needsMember() {
            return compareTo(VIEWER_OR_ADMIN) >= 0;
        }
    }

    /** The status is 0 unless the line gives one. */
    record Route(Who who, String method, String pattern, String url, String body, int status) {
        boolean reads() {
            return method.matches("GET|HEAD|OPTIONS");
        }

        boolean hasId() {
            return pattern.contains("{");
        }

        @Override
        public String toString() {
            return method + " " + pattern;
        }
    }

    static final List<Route> ROUTES = LINES.lines()
            .filter(line -> !line.isBlank())
            .flatMap(RouteTable::parse)
            .toList();

    private RouteTable() {}

    private static Stream<Route> parse(String line) {
        List<String> words = new ArrayList<>(List.of(line.split(" ", -1)));
        Who who = Who.valueOf(words.remove(0).toUpperCase(Locale.ROOT));
        String methods = words.remove(0);
        String pattern = words.remove(0);
        String url = take(words, "/", pattern);
        int status = Integer.parseInt(take(words, "=", "=0").substring(1));
        return Stream.of(methods.split(","))
                .map(method -> new Route(who, method, pattern, url, String.join(" ", words), status));
    }

    private static String take(List<String> words, String start, String otherwise) {
        String found = words.stream()
                .filter(word -> word.startsWith(start))
                .findFirst()
                .orElse(otherwise);
        words.remove(found);
        return found;
    }
}
