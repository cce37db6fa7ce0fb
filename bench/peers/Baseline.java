package baseline;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.NullMarked;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.multipart.MultipartFile;

/** Spring's own multipart support, as shipped. It neither hashes nor syncs. */
@NullMarked
@EnableAutoConfiguration
@RestController
public class Baseline {
    private final File folder;

    Baseline(@Value("${folder}") String folder) {
        this.folder = new File(folder);
    }

    @PostMapping("/api/uploads")
    int upload(@RequestParam("file") List<MultipartFile> files) throws IOException {
        for (MultipartFile file : files) {
            file.transferTo(new File(folder, UUID.randomUUID().toString()));
        }
        return files.size();
    }

    public static void main(String[] args) {
        SpringApplication.run(Baseline.class, args);
    }
}
