# docker compose up: a lab core. docs/deploy.md says how to reach it.
x-environment: &environment
  WLANCORE_CONFIG: /etc/wlancore/core.yaml
  WLANCORE_POSTGRES_URL_FILE: /secrets/postgres-url
  WLANCORE_NATS_URL_FILE: /secrets/nats-url
  WLANCORE_RPC_TOKEN_FILE: /secrets/rpc-token
  WLANCORE_MASTER_KEY_FILE: /secrets/master-key
  WLANCORE_TOKEN_FILE: /secrets/token
  WLANCORE_READ_TOKEN_FILE: /secrets/read-token
  WLANCORE_RPC: 0.0.0.0:7400
  WLANCORE_MONITOR: 0.0.0.0:9400
  WLANCORE_WAIT_SECONDS: "86400"
  OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}

x-lasting: &lasting
  restart: unless-stopped
  # By default a container is killed after 10 s, and its log grows without bound.
  stop_grace_period: 30s
  logging: { driver: local }

x-container: &container
  build: .
  environment: *environment
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-service: &service
  <<: [*container, *lasting]
  volumes: ["./deploy/core.yaml:/etc/wlancore/core.yaml:ro", "secrets:/secrets:ro"]
  sysctls: { net.ipv4.ip_unprivileged_port_start: 0 }
  depends_on:
    postgres: { condition: service_healthy }
    nats: { condition: service_healthy }
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:9400/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]
    interval: 5s
    start_period: 60s

services:
  init:
    <<: *container
    entrypoint: [wlancore, init, /secrets]
    volumes: ["./deploy/core.yaml:/etc/wlancore/core.yaml:ro", "secrets:/secrets"]

  postgres:
    <<: *lasting
    image: postgres:17
    command: [-c, max_connections=200]
    environment: { POSTGRES_USER: wlancore, POSTGRES_PASSWORD_FILE: /secrets/postgres-password }
    volumes: ["postgres:/var/lib/postgresql/data", "secrets:/secrets:ro"]
    depends_on: { init: { condition: service_completed_successfully } }
    healthcheck: { test: [CMD, pg_isready, -h, 127.0.0.1, -U, wlancore], interval: 2s, start_period: 60s }

  nats:
    <<: *lasting
    image: nats:2.10-alpine
    command: [-c, /secrets/nats.conf]
    volumes: ["nats:/data", "secrets:/secrets:ro"]
    depends_on: { init: { condition: service_completed_successfully } }
    healthcheck: { test: [CMD, wget, -q, --spider, "http://127.0.0.1:8222/healthz"], interval: 2s }

  hss-adapter: { <<: *service, command: [hss-adapter] }
  slf: { <<: *service, command: [slf] }
  wag-filter: { <<: *service, command: [wag-filter] }

  aaa:
    <<: *service
    command: [aaa]
    ports: ["${WLANCORE_LISTEN:-127.0.0.1}:1812-1813:1812-1813/udp"]

  epdg:
    <<: *service
    # A container that replaces this one has the same name, and so takes over its tunnels.
    command: [epdg, --name, epdg]
    ports: ["${WLANCORE_LISTEN:-127.0.0.1}:500:500/udp", "${WLANCORE_LISTEN:-127.0.0.1}:4500:4500/udp"]

  andsf:
    <<: *service
    command: [andsf]
    ports: ["${WLANCORE_LISTEN:-127.0.0.1}:8443:8443", "${WLANCORE_LISTEN:-127.0.0.1}:8480:8480"]

  console:
    <<: *service
    command: [console]
    ports: ["127.0.0.1:8420:8420"]

  jaeger:
    profiles: [observability]
    image: jaegertracing/all-in-one:1.62.0
    ports: ["127.0.0.1:16686:16686"]

  prometheus:
    profiles: [observability]
    image: prom/prometheus:v2.55.1
    volumes:
      - ./deploy/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ./charts/wlancore/files/alerts.yaml:/etc/prometheus/alerts.yaml:ro
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    profiles: [observability]
    image: grafana/grafana:11.3.0
    environment:
      {
        GF_AUTH_ANONYMOUS_ENABLED: "true",
        GF_ANALYTICS_REPORTING_ENABLED: "false",
        GF_ANALYTICS_CHECK_FOR_UPDATES: "false",
      }
    volumes:
      - ./deploy/grafana.yaml:/etc/grafana/provisioning/datasources/wlancore.yaml:ro
      - ./deploy/grafana.yaml:/etc/grafana/provisioning/dashboards/wlancore.yaml:ro
      - ./charts/wlancore/files/dashboard.json:/dashboards/wlancore.json:ro
    ports: ["127.0.0.1:3000:3000"]

volumes: { secrets: {}, postgres: {}, nats: {} }
