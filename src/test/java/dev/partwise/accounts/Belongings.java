package dev.partwise.accounts;

import dev.partwise.support.Bytes;
import dev.partwise.support.Drive;
import dev.partwise.support.Form;
import dev.partwise.support.Guarded;
import dev.partwise.support.Http;
import dev.partwise.support.Team;
import dev.partwise.support.Tus;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;

/** One of each thing that a route can name, made by one client when it is first asked for. */
final class Belongings {
    /** It is in the name of each. */
    static final String SECRET = "only-members-know";

    private static final Pattern PLACEHOLDER = Pattern.compile("(?<=/)([\\w-]+)/(\\{\\w+}|\\*\\*)|<(\\w+)>");
    private static final AtomicInteger NAMES = new AtomicInteger();

    private final Team team;
    private final Http http;
    private final Map<String, String> made = new HashMap<>();

    Belongings(Team team, Http http) {
        this.team = team;
        this.http = http;
    }

    /** Replaces the placeholders of a {@link RouteTable} line. */
    String fill(String text) {
        return PLACEHOLDER
                .matcher(text)
                .replaceAll(match -> match.group(3) != null
                        ? get(match.group(3))
                        : match.group(1) + "/"
                                + get(match.group(1) + (match.group(2).equals("**") ? "/**" : "")));
    }

    private String get(String kind) {
        // One thing may be made from another, which computeIfAbsent does not allow.
        if (!made.containsKey(kind)) {
            made.put(kind, make(kind));
        }
        return made.get(kind);
    }

    private String make(String kind) {
        String name = SECRET + "-" + NAMES.incrementAndGet();
        Drive drive = new Drive(http);
        return switch (kind) {
            case "name", "deliveries" -> name;
            case "spaces" -> team.id();
            case "own" -> create("spaces", "name", "Another");
            case "members" -> team.add("viewer").name();
            case "users" -> Guarded.newName(team.server(), "");
            case "files", "view" -> drive.put(name, SECRET);
            case "pdf" -> drive.put(name + ".pdf", "%PDF-1.7\n" + SECRET);
            case "uploads" -> upload(name);
            case "files/**" -> {
                drive.put(name, SECRET);
                yield name;
            }
            case "folders/**" -> {
                drive.put(name + "/" + name, SECRET);
                yield name;
            }
            case "trash" -> http.delete(http.store(name, SECRET)).header("Partwise-Trash");
            case "tus", "unfinished" -> new Tus(http).hold(name, Bytes.fresh(5));
            case "filepond" ->
                http.post("/api/filepond", new Form().file(name, SECRET))
                        .expect(200)
                        .text();
            case "shares" -> create(kind, "upload_id", upload(name));
            case "requests" -> create(kind, "title", name);
            case "recipients" ->
                http.postJson("/api/requests/" + get("requests") + "/recipients", Map.of("recipients", name))
                        .expect(201)
                        .at("/recipients/0/id");
            case "keys", "s3-keys", "tokens" -> create(kind, "name", name);
            default -> throw new AssertionError("Belongings cannot make one of the " + kind + " yet");
        };
    }

    private String upload(String name) {
        return http.upload(new Form().file(name, SECRET)).at("/id");
    }

    private String create(String kind, String member, String value) {
        return http.postJson("/api/" + kind, Map.of(member, value)).expect(201).at("/id");
    }
}
