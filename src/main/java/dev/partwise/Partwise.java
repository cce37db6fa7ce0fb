package dev.partwise;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.scheduling.annotation.EnableScheduling;

/** The entry point of the jar. */
@SpringBootApplication(proxyBeanMethods = false)
@EnableScheduling
public final class Partwise {
    private Partwise() {}

    public static void main(String[] args) {
        SpringApplication.run(Partwise.class, args);
    }
}
