package io.github.embeddedredis.sample;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;

/** Run it with {@code mvn spring-boot:run}. */
@SpringBootApplication
@EnableConfigurationProperties(RateLimit.class)
public class LinkShortenerApplication {

    public static void main(String[] args) {
        SpringApplication.run(LinkShortenerApplication.class, args);
    }
}
