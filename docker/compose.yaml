# docker compose -f docker/compose.yaml up --detach
# docker compose -f docker/compose.yaml exec famid cat token
name: famid

services:
  famid:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: famid
    pull_policy: build
    environment:
      FAMID_TOKEN: ${FAMID_TOKEN:-}
    ports:
      - 127.0.0.1:6502:6502
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    restart: unless-stopped
    # Requests in flight get 25 seconds, and then the consoles are saved.
    stop_grace_period: 90s

volumes:
  data:
