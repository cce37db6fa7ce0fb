server:
  address: 127.0.0.1
  port: 8083
  # The longest path takes 36 KB once it is percent-encoded.
  max-http-request-header-size: 40KB
  # A proxy's headers can fake the client's IP address, so the operator has to choose to trust them.
  forward-headers-strategy: none
  tomcat:
    # Java 17 needs a thread for each upload in flight.
    threads.max: 2000
    accept-count: 1024
    max-keep-alive-requests: -1

spring:
  application.name: partwise
  main.banner-mode: "off"
  threads.virtual.enabled: true
  jackson.property-naming-strategy: SNAKE_CASE
  # Both would consume a body before the upload routes see it.
  servlet.multipart.enabled: false
  mvc.formcontent.filter.enabled: false
  # Pages are buffered, so that a failure while rendering gives a clean error response.
  thymeleaf.servlet.produce-partial-output-while-processing: false
  web:
    locale: en
    locale-resolver: fixed
    resources.cache.cachecontrol.no-cache: true
    resources.static-locations: classpath:/static/assets/
  # With the default /**, every link in a page would be looked up on the class path.
  mvc.static-path-pattern: /assets/**
  # ErrorReplies shows every error, accounts are in the database, RequestMetrics times requests, and Database runs
  # transactions. The rest is unused, and would slow the start.
  autoconfigure.exclude:
    - org.springframework.boot.webmvc.autoconfigure.error.ErrorMvcAutoConfiguration
    - org.springframework.boot.security.autoconfigure.UserDetailsServiceAutoConfiguration
    - org.springframework.boot.webmvc.autoconfigure.WebMvcObservationAutoConfiguration
    - org.springframework.boot.autoconfigure.aop.AopAutoConfiguration
    - org.springframework.boot.actuate.autoconfigure.info.InfoContributorAutoConfiguration
    - org.springframework.boot.autoconfigure.info.ProjectInfoAutoConfiguration
    - org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration
    - org.springframework.boot.jdbc.autoconfigure.DataSourceInitializationAutoConfiguration
    - org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration
    - org.springframework.boot.jdbc.autoconfigure.JdbcClientAutoConfiguration
    - org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration
    - org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration
    - org.springframework.boot.transaction.autoconfigure.TransactionManagerCustomizationAutoConfiguration
    - org.springframework.boot.persistence.autoconfigure.PersistenceExceptionTranslationAutoConfiguration
  mvc.publish-request-handled-events: false
  # The timeouts of RFC 5321, 4.5.3.2: ten minutes for the response to a mail, and three for a write. Giving up sooner
  # could resend a mail that the server has accepted. The response to QUIT does not matter.
  mail.properties:
    mail.smtp: &timeouts {connectiontimeout: 30000, timeout: 600000, writetimeout: 180000, quitwait: false}
    mail.smtps: *timeouts
  task.scheduling.pool.size: 2
  lifecycle.timeout-per-shutdown-phase: 30s

management:
  endpoints.web.exposure.include: health,prometheus
  endpoint.health:
    probes.enabled: true
    group.readiness.include: readinessState,db,storage
  # A full disk still serves downloads and deletes.
  health.diskspace.enabled: false
  # If the mail server is down, notifications wait and the service stays healthy.
  health.mail.enabled: false
  metrics.distribution.slo.http.server.requests: 10ms,100ms,1s,10s,1m,10m

logging.pattern.correlation: "%esb(%X{request}){}"
logging.level:
  com.zaxxer.hikari: warn
  org.apache.catalina: warn
  # It would log a malformed request's URL, which may contain a token.
  org.apache.coyote.http11.Http11Processor: warn
  org.flywaydb: error
  org.springframework.web.servlet.PageNotFound: error
