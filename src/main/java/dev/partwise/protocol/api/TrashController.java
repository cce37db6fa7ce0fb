package dev.partwise.protocol.api;

import dev.partwise.files.removal.Restores;
import dev.partwise.files.removal.TrashCatalog;
import dev.partwise.files.removal.TrashItem;
import dev.partwise.files.removal.TrashPurger;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The API routes of the trash. */
@RestController
final class TrashController {
    /** Names the item that a delete or a move has put into the trash. */
    static final String HEADER = "Partwise-Trash";

    private final TrashCatalog items;
    private final Restores restores;
    private final TrashPurger purger;

    TrashController(TrashCatalog items, Restores restores, TrashPurger purger) {
        this.items = items;
        this.restores = restores;
        this.purger = purger;
    }

    /** Adds {@link #HEADER} to a response, if there is an item. */
    static void mention(@Nullable TrashItem item, HttpServletResponse response) {
        if (item != null) {
            response.setHeader(HEADER, item.id());
        }
    }

    @GetMapping("/api/trash")
    Map<String, @Nullable Object> list(
            Caller caller, @RequestParam @Nullable Integer limit, @RequestParam @Nullable String cursor) {
        return items.list(caller.owner(), Paging.of(limit, cursor))
                .map(item -> item.view(items.keepFor()))
                .named("items");
    }

    @PostMapping("/api/trash/{id}/restore")
    TrashItem.View restore(Caller caller, @PathVariable String id) {
        return restores.restoreItem(caller, id).view(items.keepFor());
    }

    @DeleteMapping("/api/trash/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void erase(Caller caller, @PathVariable String id) {
        purger.erase(caller, id);
    }

    @DeleteMapping("/api/trash")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void empty(Caller caller) {
        purger.eraseAll(caller, Long.MAX_VALUE);
    }
}
