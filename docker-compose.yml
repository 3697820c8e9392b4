name: lifeline

x-service: &service
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 35s
  environment: &settings
    DATABASE_URL: postgres://lifeline:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD to letters and digits}@postgres:5432/lifeline
    KAFKA_BROKERS: kafka:19092
    LIFELINE_HEALTH_PORT: '8080'
    LIFELINE_LOG_LEVEL: ${LIFELINE_LOG_LEVEL:-}
    LIFELINE_REPLAN_SECONDS: ${LIFELINE_REPLAN_SECONDS:-}
    LIFELINE_IMPROVE_SECONDS: ${LIFELINE_IMPROVE_SECONDS:-}
  depends_on:
    kafka: { condition: service_healthy }
    postgres: { condition: service_healthy }
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/health').then((r) => process.exit(r.ok ? 0 : 1))"]
    interval: 10s
    start_period: 30s

services:
  gateway:
    <<: *service
    command: [node, dist/apps/gateway/src/main.js]
    ports: ['127.0.0.1:8080:8080']
    environment:
      <<: *settings
      # A published port needs this address inside the container, so the gateway needs a token before it starts.
      LIFELINE_HOST: 0.0.0.0
      LIFELINE_FEEDS: ${LIFELINE_FEEDS:+/app/feeds.json}
      LIFELINE_PUBLIC_URL: ${LIFELINE_PUBLIC_URL:-}
      LIFELINE_TILES: ${LIFELINE_TILES:-}
      LIFELINE_TILES_CREDIT: ${LIFELINE_TILES_CREDIT:-}
    volumes:
      - { type: bind, source: '${LIFELINE_FEEDS:-/dev/null}', target: /app/feeds.json, read_only: true }

  planner:
    <<: *service
    command: [node, dist/apps/planner/src/main.js]

  dispatcher:
    <<: *service
    command: [node, dist/apps/dispatcher/src/main.js]

  simulator:
    <<: *service
    command: [node, dist/apps/simulator/src/main.js]

  kafka:
    image: apache/kafka:4.1.2
    restart: unless-stopped
    ports: ['127.0.0.1:9092:9092']
    environment:
      KAFKA_NODE_ID: '1'
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: SERVICES://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: SERVICES://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: SERVICES:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: SERVICES
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: '1'
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: '1'
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: '1'
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: '0'
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'kafka:19092']
      interval: 10s
      timeout: 10s
      start_period: 60s

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: lifeline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD to letters and digits}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, lifeline]
      interval: 5s
      start_period: 30s

volumes:
  kafka:
  postgres:
