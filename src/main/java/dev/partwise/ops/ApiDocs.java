package dev.partwise.ops;

import dev.partwise.platform.http.PublicUrl;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.springframework.core.io.ClassPathResource;
import org.springframework.stereotype.Controller;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.servlet.ModelAndView;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;

/** Serves openapi.yml, as JSON and as a page. It is not generated, since most routes read and write raw streams. */
@Controller
final class ApiDocs {
    private final PublicUrl publicUrl;
    private final Supplier<Map<String, Object>> description = SingletonSupplier.of(ApiDocs::load)::obtain;

    ApiDocs(PublicUrl publicUrl) {
        this.publicUrl = publicUrl;
    }

    private static Map<String, Object> load() {
        LoaderOptions options = new LoaderOptions();
        options.setMaxAliasesForCollections(1000);
        try (InputStream in = new ClassPathResource("openapi.yml").getInputStream()) {
            return new Yaml(new SafeConstructor(options)).load(in);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @GetMapping("/api/openapi.json")
    @ResponseBody
    Map<String, Object> json(HttpServletRequest request) {
        Map<String, Object> served = new LinkedHashMap<>(description.get());
        served.remove("x-shared");
        served.put("servers", List.of(Map.of("url", publicUrl.of(request))));
        return served;
    }

    @GetMapping("/api/docs")
    ModelAndView page() {
        return new ModelAndView("api", "api", description.get());
    }
}
