package dev.partwise.accounts;

import dev.partwise.accounts.member.SpaceResolver;
import dev.partwise.platform.http.DavMount;
import dev.partwise.platform.http.PublicUrl;
import dev.partwise.platform.http.Replies;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpMethod;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.observation.SecurityObservationSettings;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.authentication.AnonymousAuthenticationFilter;
import org.springframework.security.web.firewall.FirewalledRequest;
import org.springframework.security.web.firewall.HttpFirewall;
import org.springframework.security.web.servlet.util.matcher.PathPatternRequestMatcher;
import org.springframework.security.web.util.matcher.RequestMatcher;

/** Defines who may use which route. A route that is not listed needs an account with full rights. */
@Configuration(proxyBeanMethods = false)
final class AccessRules {
    private static final String[] READ_ROUTES = {
        "/api/uploads/**",
        "/api/files/**",
        "/api/folders/**",
        "/files/**",
        "/uploads/*",
        "/browse",
        "/view/**",
        "/api/account",
        "/api/unfinished",
        "/api/trash",
        "/trash",
        "/api/activity",
        "/activity",
        "/api/spaces/**",
        "/api/requests/*/zip",
        "/api/requests/*/csv"
    };

    private static final RequestMatcher UPLOAD_LIST =
            PathPatternRequestMatcher.pathPattern(HttpMethod.GET, "/api/uploads");

    /** These routes ignore logins, because the Basic credentials sent to a link hold the link's password. */
    @Bean
    @Order(1)
    SecurityFilterChain anonymous(HttpSecurity http) {
        return withoutDefaults(http)
                .securityMatcher(
                        "/s/**",
                        "/r/**",
                        "/d/**",
                        "/i/**",
                        "/login/oauth2/**",
                        "/assets/**",
                        "/webjars/**",
                        "/actuator/health/**")
                .logout(AbstractHttpConfigurer::disable)
                .build();
    }

    @Bean
    @Order(2)
    SecurityFilterChain rules(
            HttpSecurity http,
            LoginMode mode,
            CredentialCheck credentials,
            LoginCookies cookies,
            AccessDeniedReplies accessDeniedReplies,
            SpaceResolver spaces,
            PublicUrl publicUrl) {
        if (mode.isLocal()) {
            http.anonymous(
                    everyone -> everyone.principal(UserPrincipal.LOCAL).authorities(UserPrincipal.LOCAL.authorities()));
        } else {
            http.securityContext(context -> context.securityContextRepository(cookies))
                    .addFilterBefore(new HeaderLoginFilter(credentials, cookies), AnonymousAuthenticationFilter.class);
        }
        return withoutDefaults(http)
                .authorizeHttpRequests(routes -> routes.requestMatchers("/login", "/api/openapi.json", "/api/docs")
                        .permitAll()
                        .requestMatchers(HttpMethod.OPTIONS, "/api/tus/**")
                        .permitAll()
                        .requestMatchers(DavMount::isProbe)
                        .permitAll()
                        .requestMatchers(request -> DavMount.handles(request, "OPTIONS"))
                        .hasAnyAuthority(UserPrincipal.READ, UserPrincipal.UPLOAD)
                        .requestMatchers(request -> DavMount.handles(request, "GET", "HEAD", "PROPFIND"))
                        .hasAuthority(UserPrincipal.READ)
                        // A PUT that turns out to replace a file needs a wider scope, which is checked later.
                        .requestMatchers(request -> DavMount.handles(request, "PUT", "MKCOL"))
                        .hasAuthority(UserPrincipal.UPLOAD)
                        .requestMatchers(HttpMethod.GET, "/actuator/prometheus")
                        .hasAllAuthorities(UserPrincipal.READ, UserPrincipal.ADMINISTRATOR)
                        .requestMatchers(
                                "/actuator/**",
                                "/api/users/**",
                                "/api/deliveries/**",
                                "/api/audit",
                                "/account/users/**",
                                "/account/spaces/**",
                                "/account/audit")
                        .hasAllAuthorities(UserPrincipal.ALL, UserPrincipal.ADMINISTRATOR)
                        .requestMatchers("/api/tus/**", "/api/filepond/**")
                        .hasAuthority(UserPrincipal.UPLOAD)
                        .requestMatchers(AccessRules::isChunkTest)
                        .hasAuthority(UserPrincipal.UPLOAD)
                        .requestMatchers(HttpMethod.POST, "/api/uploads", "/api/list", "/uploads")
                        .hasAuthority(UserPrincipal.UPLOAD)
                        .requestMatchers(HttpMethod.PUT, "/files/**", "/api/folders/**")
                        .hasAuthority(UserPrincipal.UPLOAD)
                        .requestMatchers(HttpMethod.GET, READ_ROUTES)
                        .hasAuthority(UserPrincipal.READ)
                        .requestMatchers(HttpMethod.HEAD, READ_ROUTES)
                        .hasAuthority(UserPrincipal.READ)
                        .anyRequest()
                        .hasAuthority(UserPrincipal.ALL))
                .addFilterAfter(new CallerFilter(publicUrl, spaces), AnonymousAuthenticationFilter.class)
                .exceptionHandling(handling ->
                        handling.authenticationEntryPoint(accessDeniedReplies).accessDeniedHandler(accessDeniedReplies))
                .logout(logout -> logout.logoutRequestMatcher(
                                PathPatternRequestMatcher.pathPattern(HttpMethod.POST, "/logout"))
                        .addLogoutHandler(cookies)
                        .logoutSuccessHandler((request, response, who) ->
                                Replies.seeOther(response, publicUrl.of(request) + "/login")))
                .build();
    }

    private static boolean isChunkTest(HttpServletRequest request) {
        return UPLOAD_LIST.matches(request)
                && (request.getParameter("resumableIdentifier") != null
                        || request.getParameter("flowIdentifier") != null);
    }

    /** CrossOriginFilter replaces CSRF tokens, there are no sessions, and each response sets its own headers. */
    private static HttpSecurity withoutDefaults(HttpSecurity http) {
        return http.csrf(AbstractHttpConfigurer::disable)
                .cors(AbstractHttpConfigurer::disable)
                .sessionManagement(AbstractHttpConfigurer::disable)
                .requestCache(AbstractHttpConfigurer::disable)
                .servletApi(AbstractHttpConfigurer::disable)
                .headers(AbstractHttpConfigurer::disable);
    }

    /**
     * Disables Spring Security's firewall, which refuses ordinary file names in paths and headers. It guards against
     * access rules and routes that parse a path differently, and here both use the same parser.
     */
    @Bean
    HttpFirewall firewall() {
        return new HttpFirewall() {
            @Override
            public FirewalledRequest getFirewalledRequest(HttpServletRequest request) {
                return new FirewalledRequest(request) {
                    @Override
                    public void reset() {}
                };
            }

            @Override
            public HttpServletResponse getFirewalledResponse(HttpServletResponse response) {
                return response;
            }
        };
    }

    /** Timing each filter costs more than the filters do. */
    @Bean
    static SecurityObservationSettings observations() {
        return SecurityObservationSettings.noObservations();
    }
}
