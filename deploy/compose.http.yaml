# Adds the HTTP API and the buyers' page, at http://127.0.0.1:8080. From the repository's root:
# docker compose --file deploy/compose.yaml --file deploy/compose.http.yaml up --detach --wait
services:
  spanquote:
    environment:
      SPANQUOTE_HTTP_LISTEN: "[::]:8080"
      # The server cannot see that the port is published on loopback only, so it is told its names.
      SPANQUOTE_HTTP_ALLOW_HOST: localhost,127.0.0.1
    ports:
      - 127.0.0.1:8080:8080
    # A large workbook is put together in a temporary file.
    volumes:
      - /tmp
