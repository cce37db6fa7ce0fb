package dev.partwise.protocol.api;

import dev.partwise.files.catalog.Upload;
import dev.partwise.files.catalog.UploadCatalog;
import dev.partwise.files.catalog.UploadFilter;
import dev.partwise.files.catalog.UploadSearch;
import dev.partwise.platform.db.Paging;
import dev.partwise.platform.http.Caller;
import dev.partwise.platform.http.query.ListParameters;
import dev.partwise.platform.text.Percent;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** Uploads' descriptions over the API. */
@RestController
final class UploadListController {
    private final UploadCatalog uploads;
    private final UploadSearch search;

    UploadListController(UploadCatalog uploads, UploadSearch search) {
        this.uploads = uploads;
        this.search = search;
    }

    @GetMapping("/api/uploads")
    @ListParameters({"field.NAME", "request"})
    Map<String, @Nullable Object> list(
            Caller caller,
            @RequestParam @Nullable Integer limit,
            @RequestParam @Nullable String cursor,
            HttpServletRequest request) {
        UploadFilter filter = UploadFilter.of(Percent.decodeQuery(request.getQueryString()));
        return search.find(caller.owner(), filter, Paging.of(limit, cursor))
                .map(upload -> upload.view(caller.baseUrl()))
                .named("uploads");
    }

    @GetMapping("/api/uploads/{id}")
    Upload.View get(Caller caller, @PathVariable String id) {
        return uploads.get(caller.owner(), id).view(caller.baseUrl());
    }
}
