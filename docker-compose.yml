# One node:   docker compose up                            http://localhost:8083
# Two nodes:  docker compose --profile cluster up nginx    http://localhost:8080
#
# Both need a login. Unless PARTWISE_ADMIN_PASSWORD is set, the first start prints the password of admin: see
# "docker compose logs". The ports are open to this machine alone; put TLS in front before you widen them.
# To offer the S3 API too, see docs/s3-api.md. The service "s3" below is only where the cluster keeps its bytes.

x-partwise: &partwise
  build: .
  restart: unless-stopped
  stop_grace_period: 40s
  healthcheck:
    test: [CMD, curl, -fsS, "http://127.0.0.1:8083/actuator/health/readiness"]
    interval: 10s
    start_period: 60s

x-node: &node
  <<: *partwise
  profiles: [cluster]
  depends_on:
    postgres: {condition: service_healthy}
    s3: {condition: service_started}
  environment:
    PARTWISE_ADMIN_PASSWORD: ${PARTWISE_ADMIN_PASSWORD:-}
    SERVER_FORWARD_HEADERS_STRATEGY: native
    SPRING_DATASOURCE_URL: jdbc:postgresql://postgres/partwise
    SPRING_DATASOURCE_USERNAME: partwise
    # These two guard services that only the other containers can reach.
    SPRING_DATASOURCE_PASSWORD: &database-password ${POSTGRES_PASSWORD:-internal}
    AWS_SECRET_ACCESS_KEY: &s3-secret ${S3_SECRET:-internal}
    AWS_ACCESS_KEY_ID: partwise
    PARTWISE_S3_BUCKET: partwise
    PARTWISE_S3_ENDPOINT: http://s3

services:
  partwise:
    <<: *partwise
    environment:
      PARTWISE_ADMIN_PASSWORD: ${PARTWISE_ADMIN_PASSWORD:-}
    ports: ["127.0.0.1:8083:8083"]
    volumes: ["data:/data"]

  node1: *node
  node2: *node

  nginx:
    image: nginx:1.28.0-alpine
    profiles: [cluster]
    restart: unless-stopped
    depends_on:
      node1: {condition: service_healthy}
      node2: {condition: service_healthy}
    ports: ["127.0.0.1:8080:80"]
    volumes: ["./examples/cluster/nginx.conf:/etc/nginx/conf.d/default.conf:ro"]

  postgres:
    image: postgres:17.5-alpine
    profiles: [cluster]
    restart: unless-stopped
    environment:
      POSTGRES_USER: partwise
      POSTGRES_PASSWORD: *database-password
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, partwise]
      interval: 2s
      retries: 30
    volumes: ["catalog:/var/lib/postgresql/data"]

  # For trying the cluster out. What a 2xx is worth depends on the store, so use a durable one for real files.
  s3:
    image: andrewgaul/s3proxy:4.1.1
    profiles: [cluster]
    restart: unless-stopped
    environment:
      S3PROXY_AUTHORIZATION: aws-v2-or-v4
      S3PROXY_IDENTITY: partwise
      S3PROXY_CREDENTIAL: *s3-secret
    # A folder in /data is a bucket.
    volumes: ["bucket:/data/partwise"]

volumes:
  data:
  catalog:
  bucket:
