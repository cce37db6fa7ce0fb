package dev.partwise.files.tree;

import dev.partwise.files.catalog.Event;
import dev.partwise.files.catalog.Events;
import dev.partwise.files.catalog.FileCatalog;
import dev.partwise.files.catalog.StoredFile;
import dev.partwise.files.catalog.Upload;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Rows;
import dev.partwise.platform.http.Actor;
import dev.partwise.platform.http.Sender;
import dev.partwise.platform.text.FilePaths;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/**
 * The write policy: gives each new file its place, in the transaction that stores it.
 *
 * <table>
 *   <caption>What happens if a file has the name already</caption>
 *   <tr><th>The new file<th>Result
 *   <tr><td>was received through a link<td>it gets a number
 *   <tr><td>is in the same upload as that file<td>it gets a number
 *   <tr><td>is the owner's, and that file was received<td>it takes the name, and that file gets a number
 *   <tr><td>is the owner's, as is that file<td>it becomes the next version
 * </table>
 */
@Component
public final class Placement {
    private static final Pattern TABLES = Pattern.compile("\\b(?:files|entries|trees)\\b");

    private final Database db;
    private final Entries entries;
    private final FileCatalog files;
    private final Events events;

    private record Request(Upload upload, Actor actor, boolean keepsFolders, Consumer<Upload> placed) {}

    /** A received file that has given its name to the owner's. */
    private record Displaced(Entry entry, String previousPath) {}

    private record Result(Request request, List<FileCatalog.Placed> files, List<Displaced> displaced) {}

    public Placement(Database db, Entries entries, FileCatalog files, Events events) {
        this.db = db;
        this.entries = entries;
        this.files = files;
        this.events = events;
    }

    /**
     * In an upload's commit: adds the rows of its files. The uploads of one group are placed together, in their order.
     *
     * @param keepsFolders false if the folders that its paths name are only implied
     * @param placed gets the upload with the paths that its files have, later in the same transaction
     */
    public void place(Upload upload, Actor actor, boolean keepsFolders, Consumer<Upload> placed) {
        db.defer(
                TABLES,
                new Request(upload, actor, keepsFolders, placed),
                all -> all.stream()
                        .collect(Collectors.groupingBy(
                                request -> request.upload().sender().owner()))
                        .forEach(this::placeAll));
    }

    private void placeAll(String owner, List<Request> requests) {
        List<Result> results;
        try (NameAllocator allocator = NameAllocator.open(db, entries, owner)) {
            allocator.prefetch(requests.stream()
                    .flatMap(request -> wanted(request.upload()))
                    .toList());
            results = requests.stream()
                    .map(request -> allocate(allocator, request))
                    .toList();
        }
        results.forEach(result -> files.insert(owner, result.request().upload().id(), result.files()));
        for (Result result : results) {
            Upload upload = result.request().upload();
            if (!result.displaced().isEmpty()) {
                publishMoves(upload.sender(), result.request().actor(), result.displaced());
            }
            result.request()
                    .placed()
                    .accept(upload.withFiles(result.files().stream()
                            .map(FileCatalog.Placed::file)
                            .toList()));
        }
    }

    private static Stream<NameAllocator.Wanted> wanted(Upload upload) {
        Set<String> seen = new HashSet<>();
        boolean received = upload.sender().link() != null;
        return upload.files().stream()
                .map(file ->
                        new NameAllocator.Wanted(Names.of(file.path(), received), !seen.add(file.path()) || received));
    }

    private Result allocate(NameAllocator allocator, Request request) {
        Result result = new Result(request, new ArrayList<>(), new ArrayList<>());
        Set<Long> ofThisUpload = new HashSet<>();
        for (StoredFile file : request.upload().files()) {
            boolean received = file.request() != null;
            List<String> names = Names.of(file.path(), received);
            List<String> folders = names.subList(0, names.size() - 1);
            String name = names.get(names.size() - 1);
            long parent = allocator.folder(
                    folders,
                    received || !request.keepsFolders() ? Entry.Kind.IMPLIED_FOLDER : Entry.Kind.FOLDER,
                    file.createdAt());
            Entry entry = allocator
                    .named(parent, name)
                    .filter(same -> !received && same.kind() == Entry.Kind.OWN && !ofThisUpload.contains(same.id()))
                    .orElseGet(() -> newEntry(allocator, parent, name, file, result));
            entry = allocator.save(entry.with(entry.history().next(file.createdAt())));
            ofThisUpload.add(entry.id());
            result.files()
                    .add(new FileCatalog.Placed(
                            file.at(FilePaths.join(String.join("/", folders), entry.name())),
                            entry.id(),
                            entry.history().lastVersion()));
        }
        return result;
    }

    private Entry newEntry(NameAllocator allocator, long parent, String name, StoredFile file, Result result) {
        Entry entry = allocator.create(parent, Entry.Kind.of(file), name, file.createdAt());
        Entry holder = allocator.holder(parent, name).orElse(null);
        if (holder == null) {
            return entry;
        }
        if (entry.kind() == Entry.Kind.RECEIVED || holder.kind() == Entry.Kind.OWN) {
            return allocator.numbered(entry);
        }
        Entry displaced = allocator.save(allocator.numbered(holder).touched(db.now()));
        result.displaced().add(new Displaced(displaced, String.join("/", Names.of(file.path(), false))));
        return entry.with(holder.history().upTo(0));
    }

    private void publishMoves(Sender sender, Actor actor, List<Displaced> all) {
        entries.reindex(all.stream().map(Displaced::entry));
        Map<Long, List<StoredFile>> moved = db
                .lookupRows(
                        (row, n) -> Map.entry(row.getLong("entry"), FileCatalog.file(row, n)),
                        FileCatalog.COLUMNS + FileCatalog.TABLES + " where f.entry in (%s) and f.last_path is null",
                        "?",
                        Rows.of(all.stream()
                                .map(displaced -> displaced.entry().id())
                                .distinct()))
                .get()
                .stream()
                .collect(Collectors.groupingBy(
                        Map.Entry::getKey, Collectors.mapping(Map.Entry::getValue, Collectors.toList())));
        for (Displaced displaced : all) {
            for (StoredFile file : moved.getOrDefault(displaced.entry().id(), List.of())) {
                events.publish(new Event(
                        Event.FILE_MOVED,
                        db.now(),
                        sender.owner(),
                        actor,
                        new Event.MovedFile(file.view(sender.baseUrl()), displaced.previousPath())));
            }
        }
    }
}
