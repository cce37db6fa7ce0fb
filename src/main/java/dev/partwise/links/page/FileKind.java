package dev.partwise.links.page;

import java.util.List;

/** A group of media types that one checkbox of a link's form allows. */
public record FileKind(String input, String label, List<String> types) {
    static final List<FileKind> ALL = List.of(
            new FileKind("type_images", "Images", List.of("image/*")),
            new FileKind("type_pdf", "PDF", List.of("application/pdf")),
            new FileKind(
                    "type_office",
                    "Office documents",
                    List.of(
                            "application/msword",
                            "application/vnd.ms-excel",
                            "application/vnd.ms-powerpoint",
                            "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
                            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
                            "application/vnd.openxmlformats-officedocument.presentationml.presentation",
                            "application/vnd.oasis.opendocument.text",
                            "application/vnd.oasis.opendocument.spreadsheet",
                            "application/vnd.oasis.opendocument.presentation")),
            new FileKind("type_video", "Videos", List.of("video/*")),
            new FileKind("type_audio", "Audio", List.of("audio/*")));
}
