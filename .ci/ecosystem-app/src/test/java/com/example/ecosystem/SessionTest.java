package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.event.EventListener;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.session.FindByIndexNameSessionRepository;
import org.springframework.session.Session;
import org.springframework.session.data.redis.config.annotation.web.http.EnableRedisIndexedHttpSession;
import org.springframework.session.events.AbstractSessionEvent;
import org.springframework.session.events.SessionCreatedEvent;
import org.springframework.session.events.SessionDeletedEvent;
import org.springframework.session.events.SessionExpiredEvent;
import org.springframework.session.web.http.SessionRepositoryFilter;

class SessionTest extends LibraryTest {

    @Autowired
    SessionRepositoryFilter<?> filter;

    @Autowired
    FindByIndexNameSessionRepository<?> sessions;

    @Autowired
    Setup setup;

    @Test
    void sessionIsAnnouncedIndexedAndExpires() throws Exception {
        Cookie[] cookies = logIn("ada");
        String id = nextEvent(SessionCreatedEvent.class).getSessionId();
        assertThat(sessions.findByPrincipalName("ada")).containsOnlyKeys(id);

        redis.clock().advance(Duration.ofMinutes(29));
        request(
                request ->
                        assertThat(request.getSession().getAttribute("basket")).isEqualTo("tea"),
                cookies);

        // The event's session comes from a hash that lives five minutes longer.
        redis.clock().advance(Duration.ofMinutes(31));
        Session expired = nextEvent(SessionExpiredEvent.class).getSession();
        assertThat(expired.getId()).isEqualTo(id);
        assertThat(expired.<String>getAttribute("basket")).isEqualTo("tea");
        assertThat(sessions.findByPrincipalName("ada")).isEmpty();

        // Spring Session judges that hash by the JVM's clock, so it accepts the cookie until the hash is gone.
        redis.clock().advance(Duration.ofMinutes(5));
        request(request -> assertThat(request.getSession(false)).isNull(), cookies);
    }

    @Test
    void logoutIsAnnounced() throws Exception {
        Cookie[] cookies = logIn("bob");
        String id = nextEvent(SessionCreatedEvent.class).getSessionId();

        request(request -> request.getSession().invalidate(), cookies);

        assertThat(nextEvent(SessionDeletedEvent.class).getSessionId()).isEqualTo(id);
        assertThat(sessions.findByPrincipalName("bob")).isEmpty();
    }

    private Cookie[] logIn(String user) throws Exception {
        return request(request -> {
            request.getSession().setAttribute(FindByIndexNameSessionRepository.PRINCIPAL_NAME_INDEX_NAME, user);
            request.getSession().setAttribute("basket", "tea");
        });
    }

    private Cookie[] request(Consumer<HttpServletRequest> handler, Cookie... cookies) throws Exception {
        MockHttpServletRequest request = new MockHttpServletRequest();
        MockHttpServletResponse response = new MockHttpServletResponse();
        request.setCookies(cookies);
        filter.doFilter(request, response, (wrapped, ignored) -> handler.accept((HttpServletRequest) wrapped));
        return response.getCookies();
    }

    private AbstractSessionEvent nextEvent(Class<?> type) throws InterruptedException {
        AbstractSessionEvent event = next(setup.events);
        assertThat(event).isInstanceOf(type);
        return event;
    }

    @TestConfiguration(proxyBeanMethods = false)
    // The cleanup runs at each full minute, even while the context closes, and would log that the connections are gone.
    @EnableRedisIndexedHttpSession(cleanupCron = Scheduled.CRON_DISABLED)
    static class Setup {
        final BlockingQueue<AbstractSessionEvent> events = new LinkedBlockingQueue<>();

        @EventListener
        void on(AbstractSessionEvent event) {
            events.add(event);
        }
    }
}
