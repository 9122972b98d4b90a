# From the repository's root: docker compose --file deploy/compose.yaml up --detach --wait
name: spanquote

services:
  spanquote:
    image: spanquote:0.1.0
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    # Loopback only, since no token is set.
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:9090:9090
    volumes:
      - store:/data
    # The server sets its memory budget from this limit.
    mem_limit: 1g
    # Above --shutdown-timeout, which is 25s.
    stop_grace_period: 30s
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  store:
