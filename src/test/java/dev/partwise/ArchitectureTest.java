package dev.partwise;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import dev.partwise.platform.db.Database;
import dev.partwise.platform.db.Lookup;
import java.util.List;
import java.util.Set;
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

    /** They hold statements back, so that a group of uploads needs few round trips. All other code is plain JDBC. */
    @Test
    void onlyTheCommitOfAnUploadDefersStatements() {
        Set<String> deferring = Set.of("queue", "queueRows", "lookup", "lookupRows", "gather", "defer");
        assertThat(CODE.stream()
                        .filter(type -> !type.getPackageName().equals(Database.class.getPackageName()))
                        .filter(type -> type.getAccessesFromSelf().stream()
                                        .anyMatch(access ->
                                                access.getTargetOwner().isEquivalentTo(Database.class)
                                                        && deferring.contains(access.getName()))
                                || type.getDirectDependenciesFromSelf().stream()
                                        .anyMatch(use -> use.getTargetClass().isEquivalentTo(Lookup.class)))
                        .map(type -> type.getName().replaceAll(".*\\.|\\$.*", "")))
                .containsOnly(
                        // The checks
                        "Heartbeats",
                        "IdempotencyKeys",
                        "HourlyUploadLimit",
                        "StorageLimit",
                        "StorageLimits",
                        "Quotas",
                        "RequestLimits",
                        "RecipientRows",
                        "Links",
                        // The rows
                        "UploadCatalog",
                        "FileCatalog",
                        "ObjectRows",
                        "FieldIndex",
                        "BlobReferences",
                        "Placement",
                        "NameAllocator",
                        "Entries",
                        // The event
                        "ActivityLog",
                        "Deliveries",
                        "InboxRecorder",
                        "MailNotifier");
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
