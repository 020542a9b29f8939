# Three replicas on PostgreSQL behind HAProxy, with Prometheus and Grafana. It needs a file `tokens`
# beside this one, readable by user 10001, and two passwords: see docs/replicas.md.
x-server: &server
  image: citygen
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    CITYGEN_STORE: postgresql://citygen@postgres/citygen
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    CITYGEN_TOKENS: /run/secrets/tokens
    CITYGEN_DEMO: "true"
  secrets: [tokens]
  depends_on:
    postgres: {condition: service_healthy}

services:
  server1:
    <<: *server
    build: ..
  server2: *server
  server3: *server

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: citygen
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=citygen]
      interval: 2s
      retries: 30

  haproxy:
    image: haproxy:2.6
    restart: unless-stopped
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8080:8080"]
    ulimits: {nofile: 65536}
    volumes: [./haproxy/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro]

  prometheus:
    image: prom/prometheus:v2.42.0
    restart: unless-stopped
    volumes: [./prometheus:/etc/prometheus:ro, prometheus:/prometheus]

  grafana:
    image: grafana/grafana:10.4.2
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?choose a password for Grafana}
    volumes:
      - ./grafana/datasources.yml:/etc/grafana/provisioning/datasources/citygen.yml:ro
      - ./grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/citygen.yml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/citygen.json:ro

secrets:
  tokens: {file: ./tokens}

volumes:
  postgres:
  prometheus:
