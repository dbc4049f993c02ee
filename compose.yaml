# POSTGRES_PASSWORD=... docker compose up. The password goes into a URL, so keep it to letters and digits.
x-shipgraph: &shipgraph
  build: .
  restart: unless-stopped
  stop_grace_period: 20s
  depends_on:
    postgres:
      condition: service_healthy
  environment:
    SHIPGRAPH_DATABASE_URL: postgres://shipgraph:${POSTGRES_PASSWORD:?}@postgres/shipgraph
    SHIPGRAPH_BACKGROUND_WORK: "off"

services:
  server:
    <<: *shipgraph
    command: serve --host 0.0.0.0 --workers 2
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *shipgraph
    command: worker
    healthcheck:
      disable: true
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: shipgraph
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username shipgraph
      interval: 2s

volumes:
  postgres:
