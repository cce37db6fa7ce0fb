package dev.partwise.links.share;

import static java.util.Objects.requireNonNullElse;

import dev.partwise.accounts.Credentials;
import dev.partwise.files.activity.DownloadLog;
import dev.partwise.files.download.FolderZips;
import dev.partwise.links.LinkPasswords;
import dev.partwise.links.LinkType;
import dev.partwise.links.Links;
import dev.partwise.links.Share;
import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.http.ErrorReplies;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Replies;
import dev.partwise.platform.tomcat.Sendfile;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** The routes of a share link. Only a GET of /download counts, so a chat's link preview uses up no download. */
@Controller
final class SharePages {

    private final Links links;
    private final LinkPasswords passwords;
    private final DownloadTickets downloadTickets;
    private final SharedFiles files;
    private final ShareSender sender;
    private final FolderDownloads folderDownloads;
    private final ShareViews views;
    private final PublicUrl publicUrl;

    SharePages(
            Links links,
            LinkPasswords passwords,
            DownloadTickets downloadTickets,
            SharedFiles files,
            ShareSender sender,
            FolderDownloads folderDownloads,
            ShareViews views,
            PublicUrl publicUrl) {
        this.links = links;
        this.passwords = passwords;
        this.downloadTickets = downloadTickets;
        this.files = files;
        this.sender = sender;
        this.folderDownloads = folderDownloads;
        this.views = views;
        this.publicUrl = publicUrl;
    }

    @GetMapping("/s/{token}")
    ModelAndView show(
            @PathVariable String token,
            @RequestParam(defaultValue = "0") int from,
            @RequestParam(defaultValue = "") String path,
            @RequestParam @Nullable String cursor,
            HttpServletRequest request) {
        Share link = links.active(LinkType.SHARE, token);
        if (!passwords.isUnlocked(link, request)) {
            return LinkPasswords.form(link);
        }
        return views.of(link, from, path, cursor);
    }

    @PostMapping("/s/{token}")
    ModelAndView unlock(@PathVariable String token, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        return passwords.unlock(links.active(LinkType.SHARE, token), request, response);
    }

    @GetMapping("/s/{token}/files/{id}/thumbnail")
    void thumbnail(
            @PathVariable String token,
            @PathVariable String id,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        Share link = links.active(LinkType.SHARE, token);
        if (!passwords.isUnlocked(link, request)) {
            throw needsPassword(request);
        }
        files.sendThumbnail(link, id, request, response);
    }

    private static Problem needsPassword(HttpServletRequest request) {
        return Credentials.unauthorized("This link needs its password. Send it with curl -u :PASSWORD.", request);
    }

    @GetMapping({"/s/{token}/download", "/s/{token}/files/{id}/download"})
    void startDownload(
            @PathVariable String token,
            @PathVariable(required = false) @Nullable String id,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        Share link = links.open(LinkType.SHARE, token);
        DownloadTickets.Requester requester = DownloadTickets.Requester.of(link, id, request);
        if (downloadTickets.findJoinable(link, requester).isEmpty()) {
            link.checkActive();
        }
        boolean unlocked = passwords.isUnlocked(link, request);
        if (!unlocked && !ErrorReplies.isBrowser(request)) {
            throw needsPassword(request);
        }
        if (unlocked && id != null) {
            files.file(link, id);
        }
        if (unlocked && request.getMethod().equals("HEAD")) {
            sender.send(link, id, () -> FolderZips.Cutoff.NONE, request, response);
            return;
        }
        if (isAutomatic(request)) {
            throw ErrorCode.FORBIDDEN.problem(
                    "A download is counted, so it cannot be prefetched or embedded in a page.");
        }
        response.setHeader("Cache-Control", "no-store");
        String download = unlocked ? "/download/" + downloadTickets.issue(link, id, requester) : "";
        Replies.seeOther(response, publicUrl.of(request) + link.path() + download);
    }

    /** Whether a browser is fetching this by itself: ahead of a click, for a preview, or because a page embeds it. */
    private static boolean isAutomatic(HttpServletRequest request) {
        String destination = requireNonNullElse(request.getHeader("Sec-Fetch-Dest"), "document");
        return Stream.of("Sec-Purpose", "Purpose", "X-Purpose", "X-Moz")
                        .anyMatch(name -> String.valueOf(request.getHeader(name))
                                .matches("(?i).*(prefetch|prerender|preview|instant).*"))
                || (!destination.matches("document|empty") && request.getHeader("Sec-Fetch-User") == null);
    }

    @GetMapping("/s/{token}/download/{claim}")
    void download(
            @PathVariable String token,
            @PathVariable String claim,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        Share link = links.open(LinkType.SHARE, token);
        DownloadTickets.Ticket ticket = downloadTickets
                .find(link, claim)
                .orElseThrow(
                        () -> ErrorCode.GONE.problem("This download can no longer be resumed. Open the link again."));
        DownloadLog.byShare(request, link.owner(), link.id(), ticket.countedAt());
        // With sendfile, the number of bytes sent would be unknown.
        Sendfile.forbid(request);
        try (MeteredResponse metered = new MeteredResponse(
                response, (start, end, size) -> downloadTickets.recordSent(link, ticket, start, end, size))) {
            sender.send(
                    link,
                    ticket.fileId(),
                    () -> folderDownloads.cutoff(link, ticket.countedAt(), ticket.lastFile()),
                    request,
                    metered);
        }
    }
}
