package dev.partwise.hook.event;

import dev.partwise.platform.db.Paging;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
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

/** The API that lists, retries and deletes undelivered events. */
@RestController
final class DeliveryController {
    private final Deliveries deliveries;

    DeliveryController(Deliveries deliveries) {
        this.deliveries = deliveries;
    }

    @GetMapping("/api/deliveries")
    Map<String, @Nullable Object> list(
            @RequestParam @Nullable String state,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor) {
        if (state != null && !state.matches("waiting|failed")) {
            throw ErrorCode.INVALID_REQUEST.problem(
                    "state is " + Problem.quote(state) + ", but can be waiting or failed.");
        }
        return deliveries.list(state, Paging.of(limit, cursor)).named("deliveries");
    }

    @PostMapping("/api/deliveries/{id}/retry")
    @ResponseStatus(HttpStatus.ACCEPTED)
    void retry(@PathVariable String id) {
        if (!deliveries.retry(id)) {
            throw missing(id);
        }
    }

    @DeleteMapping("/api/deliveries/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void delete(@PathVariable String id) {
        if (!deliveries.delete(id)) {
            throw missing(id);
        }
    }

    private static Problem missing(String id) {
        return ErrorCode.NOT_FOUND.problem(
                "There is no delivery " + Problem.quote(id) + ". It may have arrived by now.");
    }
}
