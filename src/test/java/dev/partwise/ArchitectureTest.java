package dev.partwise;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.partwise");

    /** An area may use only those before it. */
    private static final List<String> ORDER = List.of(
            "platform", "storage", "files", "upload", "preview", "accounts", "links", "hook", "protocol", "ui", "ops");

    @Test
    void dependenciesPointOneWay() {
        assertThat(CODE.stream()
                        .map(JavaClass::getPackageName)
                        .filter(name -> !name.equals("dev.partwise"))
                        .map(name -> name.split("\\.", -1)[2]))
                .hasSameElementsAs(ORDER);
        for (int i = 0; i < ORDER.size() - 1; i++) {
            String[] later = ORDER.stream()
                    .skip(i + 1L)
                    .map(name -> "dev.partwise." + name + "..")
                    .toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage("dev.partwise." + ORDER.get(i) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(later)
                    .check(CODE);
        }
    }

    @Test
    void noPackagesFormACycle() {
        SlicesRuleDefinition.slices()
                .matching("dev.partwise.(**)")
                .should()
                .beFreeOfCycles()
                .check(CODE);
    }

    @Test
    void aPackageHasAboutTwentyClassesAtMost() {
        assertThat(CODE.stream()
                        .filter(type ->
                                type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                        .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting())))
                .allSatisfy((name, count) -> assertThat(count).as(name).isLessThanOrEqualTo(20));
    }

    @Test
    void bodyKnowsNoStorage() {
        noClasses()
                .that()
                .resideInAPackage("dev.partwise.upload.body..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.partwise.storage..", "dev.partwise.platform.db..")
                .check(CODE);
    }

    @Test
    void blobKnowsNeitherHttpNorSql() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "dev.partwise.storage.blob..",
                        "dev.partwise.storage.disk..",
                        "dev.partwise.storage.s3..",
                        "dev.partwise.storage.encrypted..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "jakarta.servlet..", "java.sql..", "org.springframework.jdbc..", "org.springframework.web..")
                .check(CODE);
    }

    @Test
    void theHookApiNeedsOnlyTheJdk() {
        classes()
                .that()
                .resideInAPackage("dev.partwise.hook.api")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("dev.partwise.hook.api", "java..", "org.jspecify..")
                .check(CODE);
    }
}
